package input

import (
	"math"

	"github.com/muster/muster/format/internal/sheet"
)

// MostNames returns the most tasks, and also the most performers, that an input may have. A name takes some hundred bytes of
// memory and a pair some twenty, however few the file spends on them. So where the caller has set MaxBytes, names and pairs
// are limited in proportion to it.
func (o Options) MostNames() int { return o.share(128, 1<<20) } // of tasks, and of performers

func (o Options) mostPairs() int { return o.share(16, 4<<20) }

// share returns least + MaxBytes/bytesEach, or no limit if MaxBytes is not set.
func (o Options) share(bytesEach, least int64) int {
	if o.MaxBytes == 0 {
		return math.MaxInt
	}
	return int(least + o.MaxBytes/bytesEach)
}

// CheckCounts fails if there are too many tasks or performers, or too many pairs.
func (o Options) CheckCounts(names, pairs int) error {
	switch {
	case names > o.MostNames():
		return sheet.TooLarge("the input has over %d tasks or performers, the most that are read", o.MostNames())
	case pairs > o.mostPairs():
		return sheet.TooLarge("the input has over %d pairs, the most that are read", o.mostPairs())
	}
	return nil
}

// LongestName is the most bytes that a name may have. NameTooLong ends the sentence that refuses a longer name.
const (
	LongestName = 128 << 10
	NameTooLong = "is over 128 KiB long, the most that a name may be; look for a missing quote or separator"
)
