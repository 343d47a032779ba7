package technique

import (
	"strings"
	"testing"
)

func TestEveryTechniqueHasItsOwnName(t *testing.T) {
	var all Set
	if err := all.Add(strings.Split(All.String(), ",")...); err != nil || all != All || Set(1)<<len(names)-1 != All {
		t.Errorf("the %d names give the set %b and the error %v, but all techniques are %b", len(names), all, err, All)
	}
	if err := all.Add("nothing"); err == nil {
		t.Error("an unknown name was accepted")
	}
}
