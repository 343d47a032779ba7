package exit

import "context"

// Await returns what a step returns, or the cause of ctx as soon as that ends. It is for steps that take no context, such as
// parsing a large file or reading a stalled pipe. The step is then left running, so the command must be about to exit.
func Await[T any](ctx context.Context, step func() (T, error)) (T, error) {
	type outcome struct {
		value T
		err   error
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := step()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		var none T
		return none, context.Cause(ctx)
	}
}
