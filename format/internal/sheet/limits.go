package sheet

import (
	"bytes"
	"errors"
	"fmt"
)

const (
	mostLines     = 50_000_000
	mostLineBytes = 64 << 20
)

// overLimit is the error for an input that a higher limit on bytes would admit.
type overLimit struct{ error }

// TooLarge marks the error, so that a server can tell it from bad input.
func (overLimit) TooLarge() {}

// TooLarge returns an error that a higher limit on the bytes would lift.
func TooLarge(format string, args ...any) error { return overLimit{fmt.Errorf(format, args...)} }

// overFixedLimit is the error for an input that no limit on bytes would admit: it has too many or too long lines, or unpacks
// to too many times its size.
type overFixedLimit struct{ error }

func isRefusal(err error) bool {
	return errors.As(err, &overLimit{}) || errors.As(err, &overFixedLimit{})
}

// sizeChecker is a writer that discards its input, and fails once that has too many bytes or lines, or too long a line. The
// lines of JSON mean nothing, and are not limited.
type sizeChecker struct {
	most           int64
	tooLarge       error
	size           int64
	feeds, returns int
	line           int  // bytes since the last line end
	first          byte // the first byte that is not white space or part of a byte-order mark
}

func (g *sizeChecker) Write(chunk []byte) (int, error) {
	for k := 0; g.first == 0 && k < len(chunk); k++ {
		if b := chunk[k]; b > ' ' && b < 0x80 {
			g.first = b
		}
	}
	if g.size += int64(len(chunk)); g.size > g.most {
		return 0, g.tooLarge
	}
	if g.first == '{' {
		return len(chunk), nil
	}
	feeds, returns := bytes.Count(chunk, []byte{'\n'}), bytes.Count(chunk, []byte{'\r'})
	if g.feeds, g.returns, g.line = g.feeds+feeds, g.returns+returns, g.line+len(chunk); feeds+returns > 0 {
		g.line = len(chunk) - 1 - bytes.LastIndexAny(chunk, "\r\n")
	}
	switch lines := max(g.feeds, g.returns); {
	case lines > mostLines:
		return 0, overFixedLimit{fmt.Errorf("the input has over %d rows, the most that are read; leave out what is not needed, or give it as JSON", mostLines)}
	case g.line > mostLineBytes:
		return 0, overFixedLimit{fmt.Errorf("row %d is over %d MiB long, the most that a row may be; check the file, or give it as pairs", lines+1, mostLineBytes>>20)}
	}
	return len(chunk), nil
}
