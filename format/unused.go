package format

import (
	"slices"
	"strings"

	"github.com/muster/muster/internal/text"
)

// A hint is a header that suggests a role without being sure of it. Such a column could change the answer, so it is
// neither dropped nor taken for a task until a flag says so.
type hint struct {
	role    string
	meaning string // completes "If it ..."
	words   vocabulary
	numeric bool
}

var (
	conflictWords = wordsOf("conflict conflicted coi barred banned blocked forbidden prohibited incompatible excluded exclude veto vetoed cannot recused unable " +
		"ineligible unavailable restricted disallowed avoid befangen konflikt conflit конфликт")

	performerHints = []hint{
		{"capacity", "is the most that each can take", wordsOf("max maximum limit quota capacity cap slots shifts hours workload load"), true},
		{"cost", "is what each costs", wordsOf("cost price fee salary wage rent outlay expense pay rate"), true},
		{"excluded", "marks those who must not be in the team", wordsOf("lockout lockedout exclude excluded barred banned blocked forbidden unavailable " +
			"inactive closed absent leave away disabled"), false},
		{"required", "marks those who must be in the team", wordsOf("lock locked lockin require required mandatory must forced fixed existing pinned compulsory"), false},
		{"available", "marks the only ones who may be in the team", wordsOf("available availability active eligible enabled allowed candidate"), false},
		{"status", "is Marxan's, with 2 for required and 3 for excluded", wordsOf("status"), false},
	}
	taskHints = []hint{
		{"copies", "is how many performers each task needs", wordsOf("copies need needed required requirement review reviewer redundancy coverage"), true},
		{"demand", "is each task's units of work", wordsOf("demand unit quantity qty workload"), true},
	}
	pairHints = []hint{{"conflict", "marks the pairs that are barred", conflictWords, false}}
	// valueHints count beside a column that has the role, unless the user chose that one.
	valueHints = []hint{{"value", `says which pairs mean "can do", alone`, wordsOf("interest interested willing qualified eligible allowed certified " +
		"reachable feasible valid approved score affinity expertise"), false}}

	// fillers may stand beside a hint's word: "Max per week" is a hint, and "Cost accounting" is a task.
	fillers = wordsOf("is has in out on of per no num number n min total be use open opening setup annual monthly weekly daily hourly year month week day hour " +
		"task paper shift job site unit usd eur gbp flag already current staff people pu employment reviewer match bid")
	// remarks head columns that never bear on the answer.
	remarks = wordsOf("note comment remark description title email mail phone address url date timestamp created updated year id name")
)

func (h hint) fits(header string) bool {
	words := tokens(strings.SplitN(header, "(", 2)[0])
	known := func(v vocabulary, word string) bool { return v.has(word) || v.has(strings.TrimSuffix(word, "s")) }
	isHinted := func(word string) bool { return known(h.words, word) }
	switch {
	case stem(header) != plain(header) && h.role != "conflict" && len(words) < 2: // "Load 1" is one of several tasks
		return false
	case !slices.ContainsFunc(words, isHinted):
		return h.words.has(plain(header))
	case h.role == "conflict" || h.role == "value":
		return true
	case h.numeric && (strings.HasPrefix(words[0], "max") || isHinted(words[len(words)-1]) && limiting.has(words[len(words)-1])):
		return true
	}
	return !slices.ContainsFunc(words, func(word string) bool { return !isHinted(word) && !known(fillers, word) })
}

// limiting words make a hint of whatever they end, as in "Ticket limit".
var limiting = wordsOf("limit quota capacity cost price fee salary needed")

// bars reports whether a yes under the header speaks against a pair.
func bars(header string) bool { return conflictWords.isIn(header) && !negations.isIn(header) }

var negations = wordsOf("no not non without free")

// refuseHints fails at a column without a role whose header suggests one. Unless it would become a task, it is harmless
// if it says the same of everyone.
func (t *table) refuseHints(wouldBeTask bool, hints ...[]hint) {
	all := slices.Concat(hints...)
	for _, column := range t.freeColumns() {
		header := t.header.Cell(column)
		for _, h := range all {
			_, taken := t.roles[h.role]
			if t.denied[h.role] || taken && h.numeric || !h.fits(header) || t.err != nil {
				continue
			}
			if h.numeric && !t.anyCell(column, looksNumeric) || !h.numeric && !wouldBeTask && !t.matters(column, h.role) {
				continue
			}
			otherwise := ""
			if wouldBeTask {
				otherwise = "; if it is a task, give --columns " + h.role + "="
			}
			t.failAt(t.header, column, "the column %q could change the answer. If it %s, give --columns %s=%s%s; to leave it out, give --ignore %[4]s",
				header, h.meaning, h.role, argument(header), otherwise)
		}
	}
}

// matters reports whether a column tells rows apart, or says yes throughout to something that bars them.
func (t *table) matters(column int, role string) bool {
	first, seen := "", false
	for row := range t.Rows {
		if cell := row.Cell(column); row.Number > t.header.Number && !seen {
			first, seen = cell, true
		} else if seen && cell != first {
			return true
		}
	}
	return marks[markKey(first)] && (role == "conflict" || role == "excluded" || role == "required")
}

// noteUnused names the columns that have no role, after refusing those that seem to need one.
func (t *table) noteUnused(hints ...[]hint) {
	t.refuseHints(false, hints...)
	t.noteColumns(t.freeColumns(), "not used")
}

func (t *table) noteIgnored() {
	var ignored []int
	for column, header := range t.header.Cells {
		if header != "" && t.isIgnored(column) && !t.hasRole(column) {
			ignored = append(ignored, column)
		}
	}
	t.noteColumns(ignored, "ignored")
}

func (t *table) noteColumns(columns []int, fate string) {
	const mostNamed = 100
	var headers []string
	for _, column := range columns {
		headers, t.fates[column] = append(headers, "'"+excerpt(t.header.Cell(column))+"'"), fate
	}
	if len(headers) > 0 {
		t.note("%s %s", text.List(headers, mostNamed), fate)
	}
}

// hints reports whether a column's header is one of the hints.
func (t *table) hints(column int, hints ...[]hint) bool {
	return slices.ContainsFunc(slices.Concat(hints...), func(h hint) bool { return h.fits(t.header.Cell(column)) })
}
