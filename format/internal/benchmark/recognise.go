package benchmark

import (
	"bytes"
	"slices"
	"strconv"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/input"
)

// Recognise returns the benchmark format that the start of a file shows, or Auto if it shows none. It returns ORLib
// for both OR-Library layouts, since they start alike.
func Recognise(data []byte, options input.Options) input.Format {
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

// problemKind returns the word after the "p" with which PACE and DIMACS files begin, such as "ds" or "edge", or else "".
func problemKind(w *words) string {
	if skipComments(w); !bytes.Equal(w.next(), []byte("p")) {
		return ""
	}
	return input.Excerpt(w.next())
}

// isGrid reports whether text is a table: it has several lines, and the first 200 have the same number of words, counting an
// empty corner as one. An OR-Library file is not, since its first line is shorter than the others.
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

// CheckSize refuses a file with too many names or pairs before it is parsed. The names are those that its header
// declares, and each word beyond two for each name allowed counts as a pair.
func CheckSize(format input.Format, data []byte, options input.Options) error {
	words := 0
	for w := newWords(data); w.next() != nil; {
		words++
	}
	return options.CheckCounts(declared(format, data), words-2*options.MostNames())
}

// declared returns the larger of the counts of tasks and performers in a header, or 0 if there is none.
func declared(format input.Format, data []byte) int {
	w := newWords(data)
	number := func() int {
		n, _ := strconv.Atoi(input.Excerpt(w.next())) // the parser says what is wrong with it
		return n
	}
	switch kind := problemKind(w); {
	case format == input.ORLib || format == input.ORLibRail:
		w = newWords(data)
		return max(number(), number())
	case kind == "hs":
		return max(number(), number())
	case kind != "":
		return number()
	case isMatrixMarket(FirstWord(data)):
		w = newWords(data)
		for ahead := *w; bytes.HasPrefix(ahead.next(), []byte("%")); *w = ahead {
			ahead.skipLine()
		}
		return number()
	}
	return 0
}
