package sheet

import (
	"bytes"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// IsWorkbook reports whether the data is a zip archive, as an XLSX file is.
func IsWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// Decode returns text as UTF-8 without a byte-order mark. The name of the encoding may be "". If Decode had to infer a code
// page, it returns that page's name.
func Decode(data []byte, name string) (text []byte, inferred string, err error) {
	var from encoding.Encoding
	switch {
	case bytes.HasPrefix(data, []byte{0xd0, 0xcf, 0x11, 0xe0}):
		return nil, "", errors.New("this is an old .xls workbook, or one with a password; save it as .xlsx without one")
	case bytes.HasPrefix(data, []byte("\ufeff")):
	case bytes.HasPrefix(data, []byte{0xff, 0xfe}) || name == "" && len(data) > 3 && data[0] != 0 && data[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case bytes.HasPrefix(data, []byte{0xfe, 0xff}) || name == "" && len(data) > 3 && data[0] == 0 && data[1] != 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case name != "":
		if from, err = htmlindex.Get(name); err != nil {
			return nil, "", fmt.Errorf("the encoding %q is not known; use one such as utf-8, windows-1252 or windows-1251", name)
		} else if from == unicode.UTF8 {
			from = nil
		}
	case !utf8.Valid(data):
		from, inferred = codePage(data)
	}
	if from != nil {
		data, err = from.NewDecoder().Bytes(data)
	}
	if at := bytes.IndexByte(data, 0); at >= 0 {
		return nil, "", fmt.Errorf("line %d has a zero byte, so this is not text; if it is UTF-16, say so with --encoding", LineAt(data, at))
	}
	if !utf8.Valid(data) {
		return nil, "", fmt.Errorf("line %d is not UTF-8, and its encoding cannot be told; name it with --encoding, such as "+
			"windows-1252, windows-1250, windows-1251, gbk, big5, shift_jis or euc-kr",
			LineAt(data, bytes.IndexRune(data, utf8.RuneError)))
	}
	return bytes.TrimPrefix(data, []byte("\ufeff")), inferred, err
}

// LineAt returns the number of the line that has the given offset. Lines end in LF, CRLF or CR.
func LineAt(data []byte, offset int) int {
	before := data[:min(offset, len(data))]
	return 1 + bytes.Count(before, []byte("\n")) + bytes.Count(before, []byte("\r")) - bytes.Count(before, []byte("\r\n"))
}
