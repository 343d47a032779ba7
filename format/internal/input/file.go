package input

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"unsafe"

	"github.com/muster/muster/format/internal/coverage"
	"github.com/muster/muster/format/internal/sheet"
)

// File is a workbook, or UTF-8 text that holds more than white space.
type File struct {
	Data       []byte
	IsWorkbook bool
	Notes      []string
}

// Load reads all of r, unpacks it if it is gzipped, and converts text to UTF-8.
func Load(r io.Reader, options Options) (f File, err error) {
	if f.Data, err = sheet.Load(r, options.ByteLimit()); err != nil {
		return f, err
	}
	if f.IsWorkbook = sheet.IsWorkbook(f.Data); f.IsWorkbook {
		return f, nil
	}
	var codePage string
	if f.Data, codePage, err = sheet.Decode(f.Data, options.Encoding); codePage != "" {
		f.Notes = []string{"read as " + codePage}
	}
	if err == nil && len(bytes.TrimLeft(f.Data, " \t\r\n")) == 0 {
		err = errors.New("the input is empty")
	}
	return f, err
}

// Start returns the first 4 KiB, from which the format is recognised.
func (f File) Start() []byte { return f.Data[:min(len(f.Data), 4096)] }

var (
	firstMember   = regexp.MustCompile(`^\s*\{\s*"((?:[^"\\]|\\.)*)"\s*:`)
	geoJSON       = regexp.MustCompile(`"type"\s*:\s*"Feature(Collection)?"|"features"\s*:\s*\[`)
	spacedNumbers = regexp.MustCompile(`^\s*([^\r\n,;|\t]*[\r\n]+)? *[^\s,;|]+( +[-+\d.eE]+)+ *([\r\n]|$)`)
)

// IsGeoJSON reports whether the file is GeoJSON, whose members may come in any order. It is read as a table, with a row for
// each feature. muster's own JSON is told by its first member, so that a large instance is not searched.
func (f File) IsGeoJSON() bool {
	first := firstMember.FindSubmatch(f.Start())
	return first != nil && !slices.Contains([]string{"performers", "tasks", "unit", "status"}, string(first[1])) && geoJSON.Match(f.Data)
}

// frameMark begins the CSV in which the Python package passes a pandas DataFrame. In such a file the first row is certainly
// the header, and the first column is the frame's index.
const frameMark = "#frame:"

func (f File) isFrame() bool { return bytes.HasPrefix(f.Data, []byte(frameMark)) }

// Sheet returns the file's cells. From a workbook it takes the sheet that the options name, or else the one named preferred,
// or else the first that has a table.
func (f File) Sheet(options Options, preferred string) (*sheet.Sheet, error) {
	content := unsafe.String(unsafe.SliceData(f.Data), len(f.Data)) // nothing writes to it, and a copy would double the memory
	switch {
	case f.IsWorkbook:
		return sheet.FromWorkbook(f.Data, options.Sheet, preferred, options.Hidden, options.ByteLimit())
	case options.Format == Coverage && preferred == "":
		return coverage.Pairs(f.Data)
	case f.isFrame():
		return sheet.FromFrame(content[len(frameMark):]), nil
	case f.IsGeoJSON():
		return sheet.FromGeoJSON(f.Data, options.ByteLimit())
	case preferred == "" && !bytes.ContainsAny(f.Start(), ",;|\t") && spacedNumbers.Match(f.Start()):
		return sheet.FromWords(content), nil
	}
	return sheet.FromText(content), nil
}

// StartsComment reports whether text begins with a comment marker of some programming language, or with a Markdown code fence.
func StartsComment(text []byte) bool {
	return slices.ContainsFunc([]string{"//", "/*", "#", "```"}, func(start string) bool { return bytes.HasPrefix(text, []byte(start)) })
}
