package format

import (
	"bytes"
	"strconv"

	"github.com/muster/muster/format/internal/input"
)

// checkDeclaredSize is checkCounts before a file that is not a table is parsed, by what its header declares and by its words.
func checkDeclaredSize(o input.Options, format input.Format, data []byte) error {
	if o.MaxBytes == 0 {
		return nil
	}
	if format == input.JSON {
		objects := bytes.Count(data, []byte("{"))
		return o.CheckCounts(objects/2, bytes.Count(data, []byte(`"`))/2-4*objects-o.MostNames()) // less keys and names
	}
	words := 0
	for w := newWords(data); w.next() != nil; {
		words++
	}
	return o.CheckCounts(declared(format, data), words-2*o.MostNames())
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
	case isMatrixMarket(newWords(data).next()):
		w = newWords(data)
		for ahead := *w; bytes.HasPrefix(ahead.next(), []byte("%")); *w = ahead {
			ahead.skipLine()
		}
		return number()
	}
	return 0
}
