package builder

import (
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
)

// Names numbers the tasks or the performers in the order in which they first appear. Names that differ only in Unicode
// normalisation are one name. --case decides about those that differ only in letter case.
type Names struct {
	exact, folded map[string]int // the numbers, by spelling and by normalised spelling in lower case
	Spellings     []string
	last          int // the number last returned, which is tried first because rows tend to repeat the name above
}

// Number returns the number of the name in a cell, and whether the name is new. In errors, kind says what is named, such as
// "task".
func (n *Names) Number(t *table.Table, row sheet.Row, column int, kind, name string) (k int, isNew bool) {
	if n.last < len(n.Spellings) && n.Spellings[n.last] == name {
		return n.last, false
	}
	k, known := n.exact[name]
	if known {
		n.last = k
		return k, false
	}
	if err := t.CheckCounts(len(n.Spellings), 0); err != nil {
		t.Fail(err)
		return 0, false
	}
	if len(name) > input.LongestName {
		t.FailAt(row, column, "the %s's name %q %s", kind, name[:100], input.NameTooLong)
		name = name[:100]
	}
	if n.exact == nil {
		n.exact, n.folded = map[string]int{}, map[string]int{}
	}
	name = strings.Clone(name) // or it would keep the whole file in memory
	fold := strings.ToLower(norm.NFC.String(name))
	switch k, known = n.folded[fold]; {
	case name == "" || strings.HasPrefix(name, "#") && slices.Contains([]string{"#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!"}, name):
		t.FailAt(row, column, "the %s has no name; give it one, or delete the row", kind)
	case known && (t.Case == "merge" || norm.NFC.String(n.Spellings[k]) == norm.NFC.String(name)):
		n.exact[name] = k
		return k, false
	case known && t.Case == "":
		t.FailAt(row, column, "the %ss %q and %q differ only in letter case; use --case merge if they are one, or --case keep if they are two", kind, n.Spellings[k], name)
	}
	n.last = len(n.Spellings)
	n.exact[name], n.folded[fold], n.Spellings = n.last, n.last, append(n.Spellings, name)
	return n.last, true
}

// Has reports whether exactly this spelling has been numbered.
func (n *Names) Has(name string) bool { _, known := n.exact[name]; return known }

// Find returns the number of a name with exactly this spelling, and whether there is one.
func (n *Names) Find(name string) (k int, known bool) { k, known = n.exact[name]; return k, known }
