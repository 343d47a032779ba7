package text

import (
	"regexp"
	"strconv"
)

var quotation = regexp.MustCompile(`"(?:[^"\\]|\\.)*"`)

// Abridged shortens an error's message: each quoted value of over 200 characters is cut to its first 50 and "...". The
// result still matches the original error under errors.Is and errors.As.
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
