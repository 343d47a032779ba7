package format

import (
	"bytes"
	"slices"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/jsonread"
)

// recognise returns a format and its parser, which is nil for a table.
func recognise(f input.File, options input.Options) (input.Format, parser) {
	if options.Format != input.Auto || f.IsWorkbook || f.IsGeoJSON() {
		return options.Format, parsers[options.Format]
	}
	first := firstWord(f.Data)
	if first[0] == '{' || first[0] == '[' && !bytes.ContainsAny(first[1:], "abcdefghijklmnopqrstuvwxyz") || jsonread.FollowsComment(f.Start()) {
		return input.JSON, parsers[input.JSON]
	}
	kind := recogniseBenchmark(f.Data, options)
	if kind == input.ORLib {
		return kind, withoutOptions(parseEitherORLib)
	}
	return kind, parsers[kind]
}

// recogniseBenchmark returns the benchmark format that the start of a file shows, or Auto if it shows none. It returns ORLib
// for both OR-Library layouts, since they start alike.
func recogniseBenchmark(data []byte, options input.Options) input.Format {
	w := newWords(data)
	switch word := w.next(); {
	case isMatrixMarket(word):
		return input.Edges
	case celltext.IsDigits(word) && celltext.IsDigits(w.next()) && !options.NoHeader && !options.NoNames && !isGrid(data):
		return input.ORLib
	}
	switch kind := problemKind(newWords(data)); {
	case kind == "ds" || kind == "hs":
		return input.PACE
	case slices.Contains(dimacsKinds, kind):
		return input.Edges
	}
	return input.Auto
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
