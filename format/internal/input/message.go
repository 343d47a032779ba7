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
	if header = Header(header); strings.ContainsAny(header, "$`!\\\"") && text.Safe(header) == header { // a shell acts on these even within double quotes
		return "'" + strings.ReplaceAll(header, "'", `'\''`) + "'"
	} else if header == "" || strings.ContainsFunc(header, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N) && !strings.ContainsRune("_-.", r) }) {
		return strconv.Quote(header)
	}
	return header
}

// ListArgument is Argument for a flag that takes a list with commas between its items, such as --ignore.
func ListArgument(items ...string) string {
	var list []string
	for _, item := range items {
		if item = Header(item); strings.ContainsAny(item, `,"`) {
			item = `"` + strings.ReplaceAll(item, `"`, `""`) + `"`
		}
		list = append(list, Argument(item))
	}
	return strings.Join(list, ",")
}

// Header shortens a header only if it is far longer than people write them, since advice must give it whole.
func Header(header string) string { return shortened(header, 160) }

// Excerpt shortens input that an error quotes to its first 40 bytes.
func Excerpt[T string | []byte](raw T) string { return shortened(raw, 40) }

func shortened[T string | []byte](raw T, most int) string {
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
