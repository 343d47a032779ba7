package heading

import (
	"slices"
	"strings"
)

// A Hint describes headers that suggest a role without being certain of it, as "Hours" suggests a capacity. Such a column
// could change the answer, so the table is refused until a flag gives the column that role or leaves it out.
type Hint struct {
	Role    string
	Meaning string // completes the advice "If it ..."
	words   Vocabulary
	Numeric bool // the role needs numbers, so a column without any is not suspected
}

var (
	conflictWords = WordsOf("conflict conflicted coi barred banned blocked forbidden prohibited incompatible excluded exclude veto vetoed cannot recused unable " +
		"ineligible unavailable restricted disallowed avoid befangen konflikt conflit конфликт")

	// PerformerHints suggest the properties of performers.
	PerformerHints = []Hint{
		{"capacity", "is the most that each can take", WordsOf("max maximum limit quota capacity cap slots shifts hours workload load"), true},
		{"cost", "is what each costs", WordsOf("cost price fee salary wage rent outlay expense pay rate"), true},
		{"excluded", "marks those who must not be in the team", WordsOf("lockout lockedout exclude excluded barred banned blocked forbidden unavailable " +
			"inactive closed absent leave away disabled"), false},
		{"required", "marks those who must be in the team", WordsOf("lock locked lockin require required mandatory must forced fixed existing pinned compulsory"), false},
		{"available", "marks the only ones who may be in the team", WordsOf("available availability active eligible enabled allowed candidate"), false},
		{"status", "is Marxan's, with 2 for required and 3 for excluded", WordsOf("status"), false},
	}
	// TaskHints suggest the properties of tasks.
	TaskHints = []Hint{
		{"copies", "is how many performers each task needs", WordsOf("copies need needed required requirement review reviewer redundancy coverage"), true},
		{"demand", "is each task's units of work", WordsOf("demand unit quantity qty workload"), true},
	}
	// PairHints suggest a column that forbids pairs.
	PairHints = []Hint{{"conflict", "marks the pairs that are barred", conflictWords, false}}
	// ValueHints suggest the value of a pair. They apply even if another column has that role, unless --columns chose it.
	ValueHints = []Hint{{"value", `says which pairs mean "can do", alone`, WordsOf("interest interested willing qualified eligible allowed certified " +
		"reachable feasible valid approved score affinity expertise"), false}}

	// fillers may stand beside a hint's word: "Max per week" is a hint, and "Cost accounting" is a task.
	fillers = WordsOf("is has in out on of per no num number n min total be use open opening setup annual monthly weekly daily hourly year month week day hour " +
		"task paper shift job site unit usd eur gbp flag already current staff people pu employment reviewer match bid")
	// Remarks are the headers of columns that never bear on the answer.
	Remarks = WordsOf("note comment remark description title email mail phone address url date timestamp created updated year id name")
)

// Fits reports whether a header suggests the hint's role. As a rule, one of its words must be the hint's, and all others
// must be fillers.
func (h Hint) Fits(header string) bool {
	words := Words(strings.SplitN(header, "(", 2)[0])
	known := func(v Vocabulary, word string) bool { return v.Has(word) || v.Has(strings.TrimSuffix(word, "s")) }
	isHinted := func(word string) bool { return known(h.words, word) }
	switch {
	case Stem(header) != Key(header) && h.Role != "conflict" && len(words) < 2: // "Load 1" is one of several tasks
		return false
	case !slices.ContainsFunc(words, isHinted):
		return h.words.Has(Key(header))
	case h.Role == "conflict" || h.Role == "value":
		return true
	case h.Numeric && (strings.HasPrefix(words[0], "max") || isHinted(words[len(words)-1]) && limiting.Has(words[len(words)-1])):
		return true
	}
	return !slices.ContainsFunc(words, func(word string) bool { return !isHinted(word) && !known(fillers, word) })
}

// A header that ends in one of the limiting words fits that word's hint whatever comes before it, as in "Ticket limit".
var limiting = WordsOf("limit quota capacity cost price fee salary needed")

// Forbids reports whether a yes under the header means that a pair is not allowed, as under "Conflict" but not under "No
// conflict".
func Forbids(header string) bool {
	return conflictWords.AppearsIn(header) && !negations.AppearsIn(header)
}

var negations = WordsOf("no not non without free")

// WeightWords are the headers that certainly give the tasks' weights. WeightHint fits those that may.
var (
	WeightWords = WordsOf("weight population")
	WeightHint  = Hint{"weight", "is what each task is worth",
		WordsOf("weight population pop inhabitant resident people household importance priority worth gewicht einwohner poids población население вес"), true}
)

// TaskRowHint fits the label of a row in a matrix that describes the tasks, without saying how. LeastDistances label a row
// of each task's shortest distance. Taken for a performer, either row could do all the work alone.
var (
	TaskRowHint = Hint{words: WordsOf("need needed required requirement target minimum minstaff minpeople minreviewers demand mandatory optional " +
		"priority importance duration hours effort workload deadline radius range cost capacity supply covered")}
	LeastDistances = WordsOf("min nearest closest shortest")
)
