package format

import (
	"bytes"
	"strconv"

	"github.com/muster/muster/format/internal/input"
)

// checkBenchmarkSize refuses a file with too many names or pairs before it is parsed. The names are those that its header
// declares, and each word beyond two for each name allowed counts as a pair.
func checkBenchmarkSize(format input.Format, data []byte, options input.Options) error {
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
	case isMatrixMarket(firstWord(data)):
		w = newWords(data)
		for ahead := *w; bytes.HasPrefix(ahead.next(), []byte("%")); *w = ahead {
			ahead.skipLine()
		}
		return number()
	}
	return 0
}
