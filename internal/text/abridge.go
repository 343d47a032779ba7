package text

import (
	"regexp"
	"strconv"
)

var quotation = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)

// Abridged returns the error, with only the start of each long value that it quotes.
func Abridged(err error) error {
	const most = 200
	message := quotation.ReplaceAllStringFunc(err.Error(), func(quoted string) string {
		value, err := strconv.Unquote(quoted)
		if runes := []rune(value); err == nil && len(runes) > most {
			return strconv.Quote(string(runes[:most/4]) + "...")
		}
		return quoted
	})
	if message == err.Error() {
		return err
	}
	return abridged{err, message}
}

type abridged struct {
	error
	message string
}

func (a abridged) Error() string { return a.message }
func (a abridged) Unwrap() error { return a.error }
