// Package format reads instances and writes results.
//
// It reads muster's JSON, OR-Library set-cover files and PACE dominating-set and hitting-set files.
// An error names the line, or the task or performer, and says what to do about it.
package format

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"

	"github.com/muster/muster/problem"
)

// Format names a file format for instances.
type Format string

// The formats that Read takes.
const (
	Auto      Format = ""           // recognise the format from the content
	JSON      Format = "json"       // muster's own
	ORLib     Format = "orlib"      // OR-Library scp files: the performers of each task
	ORLibRail Format = "orlib-rail" // OR-Library rail files: the tasks of each performer
	PACE      Format = "pace"       // PACE .gr and .hgr files
)

// Options says how to read an instance. The zero value recognises the format.
type Options struct {
	Format Format
}

// Read returns the validated instance in r.
func Read(r io.Reader, options Options) (*problem.Instance, error) {
	parse, known := map[Format]func([]byte) (*problem.Instance, error){
		Auto: parseAny, JSON: parseJSON, ORLib: parseORLib, ORLibRail: parseRail, PACE: parsePACE,
	}[options.Format]
	if !known {
		return nil, fmt.Errorf("unknown format %q; use json, orlib, orlib-rail or pace", options.Format)
	}
	data, err := readText(r)
	if err != nil {
		return nil, err
	}
	in, err := parse(data)
	if err == nil {
		err = in.Validate()
	}
	if err != nil {
		return nil, err
	}
	return in, nil
}

func parseAny(data []byte) (*problem.Instance, error) {
	switch word := newWords(data).next(); {
	case word[0] == '{' || word[0] == '[':
		return parseJSON(data)
	case string(word) == "p" || string(word) == "c":
		return parsePACE(data)
	case len(bytes.Trim(word, "0123456789")) == 0:
		return parseEitherORLib(data)
	}
	return nil, errors.New(`the format is not recognised: expected JSON, which starts with "{", ` +
		`an OR-Library file, which starts with two numbers, or a PACE file with its "p" line`)
}

// readText returns all of r as UTF-8 without a byte-order mark. It holds more than white space.
func readText(r io.Reader) ([]byte, error) {
	data, err := io.ReadAll(r)
	if err == nil && (bytes.HasPrefix(data, []byte{0xff, 0xfe}) || bytes.HasPrefix(data, []byte{0xfe, 0xff})) {
		data, err = unicode.UTF16(unicode.LittleEndian, unicode.ExpectBOM).NewDecoder().Bytes(data)
	}
	if err != nil {
		return nil, err
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	if newWords(data).next() == nil {
		return nil, errors.New("the input is empty")
	}
	return data, nil
}

// errorAt returns an error that starts with the line of the given offset. Lines end in LF, CRLF or CR.
func errorAt(data []byte, offset int, format string, args ...any) error {
	before := data[:min(offset, len(data))]
	line := 1 + bytes.Count(before, []byte("\n")) + bytes.Count(before, []byte("\r")) - bytes.Count(before, []byte("\r\n"))
	place := fmt.Sprintf("line %d", line)
	const longLine = 120
	if column := len(before) - bytes.LastIndexAny(before, "\r\n"); column > longLine {
		place += fmt.Sprintf(", column %d", column)
	}
	return fmt.Errorf("%s: %s", place, fmt.Sprintf(format, args...))
}

// excerpt shortens input that an error quotes.
func excerpt(raw []byte) string {
	const most = 40
	if len(raw) > most {
		return string(raw[:most]) + "..."
	}
	return string(raw)
}
