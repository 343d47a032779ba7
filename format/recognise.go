package format

import (
	"bytes"
	"errors"
	"io"
	"regexp"
	"slices"
	"unsafe"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/sheet"
)

// file is a workbook, or UTF-8 text that holds more than white space.
type file struct {
	data       []byte
	isWorkbook bool
	notes      []string
}

func load(r io.Reader, options Options) (f file, err error) {
	if f.data, err = sheet.Load(r, options.limit()); err != nil {
		return f, err
	}
	if f.isWorkbook = sheet.IsWorkbook(f.data); f.isWorkbook {
		return f, nil
	}
	var codePage string
	if f.data, codePage, err = sheet.Decode(f.data, options.Encoding); codePage != "" {
		f.notes = []string{"read as " + codePage}
	}
	if err == nil && newWords(f.data).next() == nil {
		err = errors.New("the input is empty")
	}
	return f, err
}

func (f file) start() []byte { return f.data[:min(len(f.data), 4096)] }

var (
	geoJSON       = regexp.MustCompile(`^\s*\{\s*"(type|features|name|crs|bbox|geometry|properties|id|metadata|generator)"(?s:.*)"(Feature(Collection)?|features)"|^\s*\{\s*"features"`)
	commentedJSON = regexp.MustCompile("^(\\s*((//|#|```).*|/\\*(?s:.*?)\\*/))+\\s*\\{\\s*[\"/]")
	spacedNumbers = regexp.MustCompile(`^\s*([^\r\n,;|\t]*[\r\n]+)? *[^\s,;|]+( +[-+\d.eE]+)+ *([\r\n]|$)`)
)

func (f file) isGeoJSON() bool {
	return geoJSON.Match(f.start())
}

// sheet returns the file's cells. A workbook's sheet of the preferred name comes first.
func (f file) sheet(options Options, preferred string) (*sheet.Sheet, error) {
	content := unsafe.String(unsafe.SliceData(f.data), len(f.data)) // nothing writes to it, and a copy would double the memory
	switch {
	case f.isWorkbook:
		return sheet.FromWorkbook(f.data, options.Sheet, preferred, options.limit())
	case f.isFrame():
		return sheet.FromFrame(content[len(frameMark):]), nil
	case f.isGeoJSON():
		return sheet.FromGeoJSON(f.data, options.limit())
	case preferred == "" && !bytes.ContainsAny(f.start(), ",;|\t") && spacedNumbers.Match(f.start()):
		return sheet.FromWords(content), nil
	}
	return sheet.FromText(content), nil
}

// recognise returns a format and its parser, which is nil for a table.
func recognise(f file, options Options) (Format, parser) {
	if options.Format != Auto || f.isWorkbook || f.isGeoJSON() {
		return options.Format, parsers[options.Format]
	}
	w := newWords(f.data)
	first := *w
	switch word := first.next(); {
	case word[0] == '{' || word[0] == '[' && !bytes.ContainsAny(word[1:], "abcdefghijklmnopqrstuvwxyz") || commentedJSON.Match(f.start()):
		return JSON, parsers[JSON]
	case isMatrixMarket(word):
		return Edges, parseGraph
	case celltext.IsDigits(word) && celltext.IsDigits(first.next()) && !options.NoHeader && !options.NoNames && !isGrid(f.data):
		return ORLib, strict(parseEitherORLib)
	}
	switch kind := problemKind(w); {
	case kind == "ds" || kind == "hs":
		return PACE, parsers[PACE]
	case slices.Contains(dimacsKinds, kind):
		return Edges, parseGraph
	}
	return Auto, nil
}

// problemKind returns the word after the "p" with which PACE and DIMACS files begin, or "".
func problemKind(w *words) string {
	if skipComments(w); !bytes.Equal(w.next(), []byte("p")) {
		return ""
	}
	return excerpt(w.next())
}

// isGrid reports whether text has several lines, the first of which are all as wide, but for an empty corner.
// OR-Library's begin with a short one.
func isGrid(data []byte) bool {
	w, width, lines := newWords(data), 0, 0
	for ; lines < 200 && w.next() != nil; lines++ {
		count := 1
		for ; w.lineGoesOn(); count++ {
			w.next()
		}
		if lines == 0 && data[0] == '\t' {
			count++
		}
		if lines > 0 && count != width || count == 1 {
			return false
		}
		width = count
	}
	return lines > 1
}
