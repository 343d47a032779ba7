package names_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/format/internal/names"
	"github.com/muster/muster/internal/oracle"
)

// The names are around the length of a key, and many differ only at one end.
func TestNumbersAgreeWithAMap(t *testing.T) {
	name := rapid.SliceOfBytesMatching(`[ab\x00]{0,2}(0123456789)?[ab\x00]{0,2}`)
	oracle.Check(t, 200, func(t *rapid.T) {
		var index names.Index
		want := map[string]int{}
		for _, batch := range rapid.SliceOf(rapid.SliceOf(name)).Draw(t, "batches") {
			for k, got := range index.Numbers(batch) {
				if _, known := want[string(batch[k])]; !known {
					want[string(batch[k])] = len(want)
				}
				if again, isNew := index.Add(string(batch[k])); got != want[string(batch[k])] || again != got || isNew {
					t.Fatalf("%q is %d, then %d; want %d", batch[k], got, again, want[string(batch[k])])
				}
			}
		}
	})
}
