package input

import (
	"cmp"
	"fmt"
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

func TestAnErrorNamesItsLineWhateverEndsTheLines(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		ends := rapid.SliceOf(rapid.SampledFrom([]string{"a\n", "a\r\n", "a\r"})).Draw(t, "lines")
		before := strings.Join(ends, "")
		if got := ErrorAt([]byte(before+"bad\n"), len(before), "no").Error(); got != fmt.Sprintf("line %d: no", len(ends)+1) {
			t.Fatal(got)
		}
	})
}

func TestAnExcerptIsAShortValidPrefix(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		whole := rapid.StringN(0, 60, -1).Draw(t, "text")
		if got := Excerpt(whole); len(got) > 43 || !utf8.ValidString(got) || !strings.HasPrefix(whole, strings.TrimSuffix(got, "...")) {
			t.Fatalf("got %q", got)
		}
	})
}

func TestCountsAreLimitedOnlyWithMaxBytes(t *testing.T) {
	limited := Options{MaxBytes: 1280}
	const names, pairs = 1<<20 + 10, 4<<20 + 80
	if err := cmp.Or(Options{}.CheckCounts(1<<30, 1<<30), limited.CheckCounts(names, pairs)); err != nil {
		t.Error(err)
	}
	if limited.CheckCounts(names+1, 0) == nil || limited.CheckCounts(0, pairs+1) == nil {
		t.Error("a count over the limit passed")
	}
}

func TestWhiteSpaceAloneIsRefused(t *testing.T) {
	if _, err := Load(strings.NewReader("\ufeff \t\r\n"), Options{}); err == nil {
		t.Error("it was loaded")
	}
}
