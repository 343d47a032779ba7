// Package files reads a command's instances and writes its results. Package flags fills in an Input and an Output for that.
package files

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"time"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/host"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Console is a command's standard input, output and error.
type Console interface {
	InOrStdin() io.Reader
	OutOrStdout() io.Writer
	ErrOrStderr() io.Writer
}

// Input says how to read an instance.
type Input struct {
	Console Console
	Quiet   bool // do not say how a file was understood
	// StatesAssumptions says that the command prints the assumptions itself, with its answer. Otherwise Read does, even if Quiet.
	StatesAssumptions bool

	Options                  format.Options
	Performers, Tasks, Sites string // the paths of the side tables, or empty
	Overrides                api.Overrides
	Curve                    bool // the question is asked for each size of team

	Layout format.Layout // how the last file read was understood
}

// Files returns the paths of the three side tables, with "" for one that is not in use, and then the given paths.
func (i *Input) Files(paths ...string) []string {
	return append([]string{i.Performers, i.Tasks, i.Sites}, paths...)
}

// Read returns the instance in a file, with the overrides applied. It says how the file was understood, unless Quiet is set.
func (i *Input) Read(path string) (*problem.Instance, error) {
	options := i.Options
	options.UnitCost, options.Weighted = i.Overrides.UnitCost, i.Overrides.Question.Weighs() || i.Curve && !i.Overrides.Question.LeastRadius
	for k, side := range []*io.Reader{&options.Performers, &options.Tasks, &options.Sites} {
		if path := i.Files()[k]; path != "" {
			file, err := os.Open(path)
			if err != nil {
				return nil, err
			}
			defer file.Close()
			*side = file
		}
	}
	options.Inspect = func(layout format.Layout) { i.Layout = layout }
	return Read(i.Console, path, func(r io.Reader) (*problem.Instance, error) {
		in, err := format.Read(r, options)
		if err != nil {
			return nil, err
		}
		if err = i.Overrides.Apply(in); err != nil && i.Overrides.Strict {
			return nil, err // which lists the assumptions
		}
		i.Layout.Assumptions = in.Assumptions
		i.tell(path)
		return in, err
	})
}

// tell says how a file was understood.
func (i *Input) tell(path string) {
	w, assumptions := i.Console.ErrOrStderr(), i.Layout.Assumptions
	if h, hosted := w.(*host.Host); hosted {
		h.Understood(i.Layout)
		return
	}
	if counted := ""; !i.Quiet {
		if len(assumptions) > 0 {
			counted = "; " + text.Count(len(assumptions), "assumption")
		}
		fmt.Fprintf(w, "%s: %s%s\n", Name(path), i.Layout.Summary, counted)
	}
	for k := 0; k < len(assumptions) && !i.StatesAssumptions; k++ {
		fmt.Fprintf(w, "%s: assumption: %s\n", Name(path), text.Safe(assumptions[k].String()))
	}
}

// ReadWithin is Read for a command that answers a question. If ctx ends first, the exit status is that of an unknown answer.
func (i *Input) ReadWithin(ctx context.Context, path string) (*problem.Instance, error) {
	const grace = 600 * time.Millisecond // so that a very short limit still gives a small file its answer
	reading, cancel := context.WithCancel(context.WithoutCancel(ctx))
	defer cancel()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(grace, cancel) })()
	in, err := exit.Await(reading, func() (*problem.Instance, error) { return i.Read(path) })
	if errors.Is(err, context.Canceled) {
		return nil, exit.With(exit.Unknown, fmt.Errorf("%s: stopped before the file was read, so there is no answer", Name(path)))
	}
	return in, err
}

// Read parses a file, or standard input for "-", and names it in any error.
func Read[T any](console Console, path string, parse func(io.Reader) (T, error)) (value T, err error) {
	if path == "-" {
		value, err = parse(console.InOrStdin())
	} else if file, openErr := os.Open(path); openErr != nil {
		err = openErr
	} else {
		defer file.Close()
		value, err = parse(file)
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	if err != nil {
		return value, fmt.Errorf("%s: %w", Name(path), err)
	}
	return value, nil
}

// Name returns a path as a message shows it.
func Name(path string) string {
	if path == "-" {
		return "standard input"
	}
	return text.Safe(path)
}
