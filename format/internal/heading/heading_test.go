package heading

import (
	"cmp"
	"slices"
	"strings"
	"testing"
)

func TestEachListedHeaderFitsItsRoleHoweverItIsWritten(t *testing.T) {
	for role, headers := range ByRole {
		for header := range headers {
			if written := " " + strings.ToUpper(header) + "_ (unit)"; Rank(role, header) < 0 || Rank(role, written) != Rank(role, header) {
				t.Errorf("%q does not fit %s as %q does", written, role, header)
			}
		}
	}
}

func TestAHintFitsAPropertyAndNotATask(t *testing.T) {
	for header, want := range map[string]bool{"Max per week": true, "Ticket limit": true, "Hourly rate": true, "Cost accounting": false, "Load 1": false} {
		if got := slices.ContainsFunc(PerformerHints, func(h Hint) bool { return h.Fits(header) }); got != want {
			t.Errorf("%q: got %v", header, got)
		}
	}
}

func TestANounOutweighsADirection(t *testing.T) {
	for header, want := range map[string]int{"from": 1, "to": -1, "from customer": -1, "to site": 1, "colour": 0} {
		if got := PerformerScore(header); cmp.Compare(got, 0) != want {
			t.Errorf("%q: got %d", header, got)
		}
	}
}
