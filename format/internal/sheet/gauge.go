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

// overLimit refuses an input for its size alone.
type overLimit struct{ error }

// TooLarge marks the error, so that a server can tell it from bad input.
func (overLimit) TooLarge() {}

// TooLarge returns an error that a higher limit on the bytes would lift.
func TooLarge(format string, args ...any) error { return overLimit{fmt.Errorf(format, args...)} }

// overShape refuses an input for its lines or its packing, whatever the limit on its bytes.
type overShape struct{ error }

func isRefusal(err error) bool {
	return errors.As(err, &overLimit{}) || errors.As(err, &overShape{})
}

// gauge is a writer that fails once what passes is over a limit. In JSON, lines mean nothing and are not limited.
type gauge struct {
	most           int64
	tooLarge       error
	size           int64
	feeds, returns int
	line           int  // bytes since the last line end
	first          byte // that is not white space or a byte-order mark
}

func (g *gauge) Write(chunk []byte) (int, error) {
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
		return 0, overShape{fmt.Errorf("the input has over %d rows, the most that are read; leave out what is not needed, or give it as JSON", mostLines)}
	case g.line > mostLineBytes:
		return 0, overShape{fmt.Errorf("row %d is over %d MiB long, the most that a row may be; check the file, or give it as pairs", lines+1, mostLineBytes>>20)}
	}
	return len(chunk), nil
}
