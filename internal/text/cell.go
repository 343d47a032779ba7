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

// workbookEscape is how a workbook spells a character that XML cannot hold.
var workbookEscape = regexp.MustCompile(`_x[0-9a-fA-F]{4}_`)

// InCell spells a name so that it survives in a cell of a plan: in quotes and with escapes if a reader would trim it or
// a spreadsheet change it, and otherwise as it is.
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

func needsQuoting(name string) bool {
	isInvisible := func(r rune) bool { return unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }
	isControl := func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' || r == 0xfffe || r == 0xffff }
	return strings.TrimFunc(name, isInvisible) != name || strings.ContainsFunc(name, isControl) ||
		strings.Contains(name, "_x") && workbookEscape.MatchString(name) || FromCell(name) != name
}

// InWorkbook is InCell for a workbook, whose cells hold only so much. A longer name is cut, and ends in its digest.
func InWorkbook(name string) string {
	const mostUnits, kept = 32767, 1000
	if cell := InCell(name); len(cell) <= mostUnits || len(utf16.Encode([]rune(cell))) <= mostUnits {
		return cell
	}
	return InCell(fmt.Sprintf("%.*s… %.8x", kept, name, sha256.Sum256([]byte(name))))
}
