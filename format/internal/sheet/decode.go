package sheet

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

// Load returns all of r, unpacked if it is gzipped, unless that is over the limit in bytes.
func Load(r io.Reader, limit int64) ([]byte, error) {
	tooLarge := fmt.Errorf("the input is over %d MiB, the most that is read; split it, or leave out what is not needed", limit>>20)
	var size int64
	if file, isFile := r.(*os.File); isFile {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			size = info.Size()
		}
	}
	if size > limit {
		return nil, tooLarge
	}
	data, err := readAll(io.LimitReader(r, limit+1), size)
	if err == nil && bytes.HasPrefix(data, []byte{0x1f, 0x8b}) && int64(len(data)) <= limit {
		// Measuring first costs no memory. No real file of over 256 MiB packs to a five-hundredth.
		most := min(limit, max(256<<20, 500*int64(len(data))))
		if size, err = unpack(data, io.Discard, most+1); err != nil {
			return nil, fmt.Errorf("the gzip data is damaged or cut short: %w", err)
		} else if size > most {
			return nil, fmt.Errorf("the archive unpacks to over %d MiB, which is refused; if that is real data, unpack it first", most>>20)
		}
		unpacked := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
		_, err = unpack(data, unpacked, size)
		data = unpacked.Bytes()
	}
	if int64(len(data)) > limit {
		return nil, tooLarge
	}
	return data, err
}

func readAll(r io.Reader, size int64) ([]byte, error) {
	buffer := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead))
	_, err := buffer.ReadFrom(r)
	return buffer.Bytes(), err
}

func unpack(packed []byte, w io.Writer, most int64) (int64, error) {
	zip, err := gzip.NewReader(bytes.NewReader(packed))
	if err != nil {
		return 0, err
	}
	return io.Copy(w, io.LimitReader(zip, most))
}

// IsWorkbook reports whether the data is a zip archive, as an XLSX file is.
func IsWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// Decode returns text as UTF-8 without a byte-order mark. If it had to infer a code page, it says which.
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
		return nil, "", fmt.Errorf("line %d is not UTF-8, and its encoding cannot be told; name it, as in --encoding windows-1252 or windows-1251",
			LineAt(data, bytes.IndexRune(data, utf8.RuneError)))
	}
	return bytes.TrimPrefix(data, []byte("\ufeff")), inferred, err
}

// codePage tells Windows-1252 from Windows-1251, or returns nil. In the first, the letters above ASCII are accents
// within Latin words. In the second they are whole words.
func codePage(data []byte) (encoding.Encoding, string) {
	isLatin := func(at int) bool { return at >= 0 && at < len(data) && 'a' <= data[at]|0x20 && data[at]|0x20 <= 'z' }
	var accents, words, others, wellFormed int
	for at := 0; at < len(data); at++ {
		if _, size := utf8.DecodeRune(data[at:]); size > 1 {
			wellFormed++
		}
		start := at
		for at < len(data) && data[at] >= 0xc0 {
			at++
		}
		switch length := at - start; {
		case length == 0:
		case length <= 2 && (isLatin(start-1) || isLatin(at)):
			accents++
		case length >= 3:
			words++
		case data[start] != 0xd7: // but for "×", a lone letter could be either
			others++
		}
	}
	switch {
	case words > 10*accents:
		return charmap.Windows1251, "Windows-1251"
	case words == 0 && others <= accents && 2*wellFormed <= accents: // more would be UTF-8 with a flaw
		return charmap.Windows1252, "Windows-1252"
	}
	return nil, ""
}

// LineAt returns the number of the line that has the given offset. Lines end in LF, CRLF or CR.
func LineAt(data []byte, offset int) int {
	before := data[:min(offset, len(data))]
	return 1 + bytes.Count(before, []byte("\n")) + bytes.Count(before, []byte("\r")) - bytes.Count(before, []byte("\r\n"))
}
