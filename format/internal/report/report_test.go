package report

import (
	"bufio"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

func TestWrappedItemsAreAllKeptWithinTheWidth(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		items := rapid.SliceOfN(rapid.StringMatching(`[a-c漢]{1,20}`), 1, 40).Draw(t, "items")
		var written strings.Builder
		out := bufio.NewWriter(&written)
		writeWrapped(out, "    ", items)
		if err := out.Flush(); err != nil || !slices.Equal(strings.Fields(strings.ReplaceAll(written.String(), ",", "")), items) {
			t.Fatalf("got %q, %v", written.String(), err)
		}
		for line := range strings.Lines(written.String()) {
			if columns := utf8.RuneCountInString(line) - 1 + strings.Count(line, "漢"); columns > lineWidth || !strings.HasPrefix(line, "    ") {
				t.Fatalf("the line %q has %d columns", line, columns)
			}
		}
	})
}
