package celltext

import (
	"strings"
	"testing"
)

func TestSpellingsOfOneValueShareAKey(t *testing.T) {
	for a, b := range map[string]string{"X": "x", "Yes.": "yes", "2,0": "2", "1.0": "1", "Ｘ": "x", "✔\ufe0f": "✔"} {
		if Key(a) != Key(b) {
			t.Errorf("%q has the key %q, and %q has %q", a, Key(a), b, Key(b))
		}
	}
}

func TestEachMarkIsFoundAndMeansOneThing(t *testing.T) {
	for mark, yes := range Marks {
		if !IsMark(strings.ToUpper(mark)) || IsRefusal(mark) == yes {
			t.Errorf("%q is not read as %v", mark, yes)
		}
	}
}
