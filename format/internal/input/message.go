package input

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode"

	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/text"
)

// ErrorAt returns an error that starts with the line of the given offset.
func ErrorAt(data []byte, offset int, format string, args ...any) error {
	before := data[:min(offset, len(data))]
	place := fmt.Sprintf("line %d", sheet.LineAt(data, offset))
	const longLine = 120
	if column := len(before) - bytes.LastIndexAny(before, "\r\n"); column > longLine {
		place += fmt.Sprintf(", column %d", column)
	}
	return fmt.Errorf("%s: %s", place, fmt.Sprintf(format, args...))
}

// Argument writes a header as the value of a flag, in quotes if it needs them, for advice that can be pasted into a shell.
func Argument(header string) string {
	if header = Excerpt(header); header == "" || strings.ContainsFunc(header, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N) && !strings.ContainsRune("_-.", r) }) {
		return strconv.Quote(header)
	}
	return header
}

// Excerpt shortens input that an error quotes to its first 40 bytes.
func Excerpt[T string | []byte](raw T) string {
	const most = 40
	if len(raw) > most {
		return strings.ToValidUTF8(string(raw[:most]), "") + "..."
	}
	return string(raw)
}

// Quoted lists values for a message, each in single quotes. It shows at most the given number of them.
func Quoted(values []string, most int) string {
	all := make([]string, len(values))
	for k, value := range values {
		all[k] = "'" + Excerpt(value) + "'"
	}
	return text.List(all, most)
}
