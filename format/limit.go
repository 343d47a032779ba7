package format

import (
	"bytes"
	"math"
	"strconv"

	"github.com/muster/muster/format/internal/sheet"
)

// A name takes some hundred bytes of memory and a pair some twenty, however few the file spends on them. So where the
// caller has limited the bytes, these are limited in proportion.

func (o Options) mostNames() int { return o.share(128, 1<<20) } // of tasks, and of performers
func (o Options) mostPairs() int { return o.share(16, 4<<20) }

func (o Options) share(bytesEach, least int64) int {
	if o.MaxBytes == 0 {
		return math.MaxInt
	}
	return int(least + o.MaxBytes/bytesEach)
}

// checkCounts fails if there are too many tasks or performers, or too many pairs.
func (o Options) checkCounts(names, pairs int) error {
	switch {
	case names > o.mostNames():
		return sheet.TooLarge("the input has over %d tasks or performers, the most that are read", o.mostNames())
	case pairs > o.mostPairs():
		return sheet.TooLarge("the input has over %d pairs, the most that are read", o.mostPairs())
	}
	return nil
}

// checkAhead is checkCounts before a file that is not a table is parsed, by what its header declares and by its words.
func (o Options) checkAhead(format Format, data []byte) error {
	if o.MaxBytes == 0 {
		return nil
	}
	if format == JSON {
		objects := bytes.Count(data, []byte("{"))
		return o.checkCounts(objects/2, bytes.Count(data, []byte(`"`))/2-4*objects-o.mostNames()) // less keys and names
	}
	words := 0
	for w := newWords(data); w.next() != nil; {
		words++
	}
	return o.checkCounts(declared(format, data), words-2*o.mostNames())
}

// declared returns the larger of the counts of tasks and performers in a header, or 0 if there is none.
func declared(format Format, data []byte) int {
	w := newWords(data)
	number := func() int {
		n, _ := strconv.Atoi(excerpt(w.next())) // the parser says what is wrong with it
		return n
	}
	switch kind := problemKind(w); {
	case format == ORLib || format == ORLibRail:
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
