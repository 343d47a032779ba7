package input

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"unsafe"

	"github.com/muster/muster/format/internal/sheet"
)

// File is a workbook, or UTF-8 text that holds more than white space.
type File struct {
	Data       []byte
	IsWorkbook bool
	Notes      []string
}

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

func (f File) Start() []byte { return f.Data[:min(len(f.Data), 4096)] }

var (
	geoJSON       = regexp.MustCompile(`^\s*\{\s*"(type|features|name|crs|bbox|geometry|properties|id|metadata|generator)"(?s:.*)"(Feature(Collection)?|features)"|^\s*\{\s*"features"`)
	spacedNumbers = regexp.MustCompile(`^\s*([^\r\n,;|\t]*[\r\n]+)? *[^\s,;|]+( +[-+\d.eE]+)+ *([\r\n]|$)`)
)

func (f File) IsGeoJSON() bool {
	return geoJSON.Match(f.Start())
}

// frameMark begins the CSV in which the Python package passes a DataFrame. The first row is then certainly the header, and
// the first column is the index.
const frameMark = "#frame:"

func (f File) isFrame() bool { return bytes.HasPrefix(f.Data, []byte(frameMark)) }

// Sheet returns the file's cells. A workbook's sheet of the preferred name comes first.
func (f File) Sheet(options Options, preferred string) (*sheet.Sheet, error) {
	content := unsafe.String(unsafe.SliceData(f.Data), len(f.Data)) // nothing writes to it, and a copy would double the memory
	switch {
	case f.IsWorkbook:
		return sheet.FromWorkbook(f.Data, options.Sheet, preferred, options.ByteLimit())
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
