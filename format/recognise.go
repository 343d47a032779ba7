package format

import (
	"bytes"
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/input"
)

// recognise returns a format and its parser, which is nil for a table.
func recognise(f input.File, options input.Options) (input.Format, parser) {
	if options.Format != input.Auto || f.IsWorkbook || f.IsGeoJSON() {
		return options.Format, parsers[options.Format]
	}
	w := newWords(f.Data)
	first := *w
	switch word := first.next(); {
	case word[0] == '{' || word[0] == '[' && !bytes.ContainsAny(word[1:], "abcdefghijklmnopqrstuvwxyz") || input.CommentedJSON.Match(f.Start()):
		return input.JSON, parsers[input.JSON]
	case isMatrixMarket(word):
		return input.Edges, parseGraph
	case celltext.IsDigits(word) && celltext.IsDigits(first.next()) && !options.NoHeader && !options.NoNames && !isGrid(f.Data):
		return input.ORLib, strict(parseEitherORLib)
	}
	switch kind := problemKind(w); {
	case kind == "ds" || kind == "hs":
		return input.PACE, parsers[input.PACE]
	case slices.Contains(dimacsKinds, kind):
		return input.Edges, parseGraph
	}
	return input.Auto, nil
}

// problemKind returns the word after the "p" with which PACE and DIMACS files begin, or "".
func problemKind(w *words) string {
	if skipComments(w); !bytes.Equal(w.next(), []byte("p")) {
		return ""
	}
	return input.Excerpt(w.next())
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
