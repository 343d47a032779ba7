package text

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

// workbookEscape matches XLSX's escape for a character that XML cannot hold, such as _x000D_.
var workbookEscape = regexp.MustCompile(`_x[0-9a-fA-F]{4}_`)

// InCell encodes a name for a cell of a CSV or XLSX file, so that it reads back unchanged. Most names stay as they are. A
// name that a reader would trim, or that a spreadsheet would alter, is written as a quoted Go string.
func InCell(name string) string {
	if !needsQuoting(name) {
		return name
	}
	return strings.ReplaceAll(strconv.Quote(name), "_x", `\x5fx`)
}

// FromCell undoes InCell.
func FromCell(cell string) string {
	if strings.HasPrefix(cell, `"`) {
		if name, err := strconv.Unquote(cell); err == nil && InCell(name) == cell {
			return name
		}
	}
	return cell
}

// needsQuoting reports whether a name begins or ends with invisible characters, holds a control character or an XLSX escape,
// or looks like another name that InCell has quoted.
func needsQuoting(name string) bool {
	isInvisible := func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }
	isControl := func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' || r == 0xfffe || r == 0xffff }
	return strings.TrimFunc(name, isInvisible) != name || strings.ContainsFunc(name, isControl) ||
		strings.Contains(name, "_x") && workbookEscape.MatchString(name) || FromCell(name) != name
}

// InWorkbook is InCell for XLSX, whose cells hold at most 32,767 UTF-16 units. A longer name is cut to its first 1,000
// characters, followed by part of its SHA-256 so that different names stay different.
func InWorkbook(name string) string {
	const mostUnits, kept = 32767, 1000
	if cell := InCell(name); len(cell) <= mostUnits || len(utf16.Encode([]rune(cell))) <= mostUnits {
		return cell
	}
	return InCell(fmt.Sprintf("%.*s… %.8x", kept, name, sha256.Sum256([]byte(name))))
}
