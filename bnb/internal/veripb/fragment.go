package veripb

import (
	"slices"
	"strconv"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/prooflog"
	"github.com/muster/muster/internal/tree"
)

// Fragment is a prooflog.Log that writes the proof of a subtree, or of as much of it as the search gets done.
//
// A fragment relies on four things in the proof before it: the opening (Frame.Open), its goal (Frame.Define), the order of
// each kind that Close returns (Frame.Order), and the clauses that earlier fragments left for the steps of its path. It
// derives everything else when a refutation first needs it, and deletes that again at its end. So any worker can write any
// fragment, at any time, and a lost fragment can be written again.
type Fragment struct {
	text
	frame   *Frame
	goal    Goal
	part    Part
	columns []number

	// path[:top] leads to the subtree's root. Each later step is either pending, which means that it is an assumption, or
	// follows from the clause that refuted its sibling.
	path  []tree.Step
	top   int
	facts []fact
	done  bool

	rows    map[*lp.Row]int // the rows derived so far, each with the N of its label @wN
	labels  int             // the number of @fN labels given to facts so far
	steps   int             // the number of @sN labels in use for the row that is being derived
	ordered []int32         // the kinds whose order the fragment uses
}

// fact is a constraint that refutations may use while the path has at least depth steps. A fact from Infer starts as a sum.
// It is written to the proof, and gets its label, only when a refutation follows.
type fact struct {
	depth   int
	label   string
	sum     *prooflog.Sum
	kept    bool // the constraint outlives the fragment, so forget must not delete it
	implies bool // the constraint is the clause that refutes the sibling of path[depth]
}

// NewFragment returns the log for the subtree under path[:top]. The search resumes at the end of path. atRoot holds the sums
// that were inferred at the root of the whole tree.
func (f *Frame) NewFragment(g Goal, atRoot []prooflog.Sum, path []tree.Step, top int) *Fragment {
	l := &Fragment{frame: f, goal: g, part: f.Parts[g.Part], columns: f.columns(f.Parts[g.Part]), top: top, rows: map[*lp.Row]int{}}
	l.facts = []fact{{label: "@with_" + g.name(), kept: true}}
	for _, sum := range atRoot {
		l.Infer(sum)
	}
	for k, step := range path {
		if k >= top && !step.Pending {
			l.facts = append(l.facts, fact{depth: k, label: g.label(sibling(path, k)), implies: true})
		}
		l.take(step)
	}
	return l
}

// Size returns the bytes written so far.
func (l *Fragment) Size() int { return len(l.text) }

// Done reports whether the whole subtree is refuted.
func (l *Fragment) Done() bool { return l.done }

// take appends a step to the path. If the step's performer has identical ones, the constraints from Frame.Order become
// facts: including a member includes all before it, and excluding a member excludes all after it.
func (l *Fragment) take(step tree.Step) {
	l.path = append(l.path, step)
	kind, rank := l.part.Kinds.Place(step.Performer)
	members := l.part.Kinds.Members.Of(kind)
	if len(members) == 1 {
		return
	}
	order := slices.Clone(members[rank : len(members)-1])
	if step.Include {
		order = slices.Clone(members[:rank])
		slices.Reverse(order)
	}
	var labels text
	for _, i := range order {
		labels.name("@o", int(l.part.Origin[i])+1)
	}
	l.facts = append(l.facts, fact{depth: len(l.path), label: string(labels), kept: true})
	if !slices.Contains(l.ordered, kind) {
		l.ordered = append(l.ordered, kind)
	}
}

// Assume is part of prooflog.Log.
func (l *Fragment) Assume(step tree.Step) {
	step.Pending = true
	l.take(step)
}

// Infer is part of prooflog.Log.
func (l *Fragment) Infer(sum prooflog.Sum) {
	l.facts = append(l.facts, fact{depth: len(l.path), sum: &sum})
}

// Refute is part of prooflog.Log.
func (l *Fragment) Refute() {
	for k := range l.facts {
		if f := &l.facts[k]; f.sum != nil {
			f.label, f.sum = l.writeSum(*f.sum), nil
		}
	}
	assumed, last := slices.Clone(l.path[:l.top]), -1
	for k, step := range l.path {
		if step.Pending {
			assumed, last = append(assumed, step), k
		}
	}
	label := l.newLabel()
	if l.done = last < 0; l.done {
		label = l.goal.label(l.path[:l.top])
	}
	l.frame.clause(l.word(label), l.goal, assumed).word(": ~")
	for _, f := range l.facts {
		l.word(f.label)
	}
	l.end()
	if l.forget(l.within(last)); !l.done {
		opposite := tree.Step{Performer: l.path[last].Performer, Include: !l.path[last].Include}
		l.path, l.facts = l.path[:last], append(l.facts, fact{depth: last, label: label, implies: true})
		l.take(opposite)
	}
}

// within returns how many facts still hold when the path is cut back to a depth. Those facts are a prefix of l.facts.
func (l *Fragment) within(depth int) int {
	count := len(l.facts)
	for count > 0 && l.facts[count-1].depth > depth {
		count--
	}
	return count
}

// forget drops all but the first count facts, and deletes from the proof those that were written and are not kept.
func (l *Fragment) forget(count int) {
	var labels text
	for _, f := range l.facts[count:] {
		if !f.kept && f.sum == nil {
			labels.word(f.label)
		}
	}
	l.delete(labels)
	l.facts = l.facts[:count]
}

func (l *Fragment) newLabel() string {
	l.labels++
	return "@f" + strconv.Itoa(l.labels)
}

// writeSum derives the rows of a sum, writes the sum as a pol rule, and returns its label.
func (l *Fragment) writeSum(sum prooflog.Sum) (label string) {
	for _, m := range sum.Rows {
		l.derive(m.Row)
	}
	label = l.newLabel()
	s := l.word(label).pol()
	times := func(factor float64) {
		if factor < 1<<62 {
			s.times(int64(factor))
		} else {
			s.word(strconv.FormatFloat(factor, 'f', 0, 64)).word("*")
		}
		s.add()
	}
	for _, m := range sum.Rows {
		s.name("@w", l.rows[m.Row])
		times(m.Times)
	}
	if sum.Target > 0 {
		s.word("@if_" + l.goal.name())
		times(sum.Target)
	}
	s.total().end()
	return label
}

// Close ends the fragment. It deletes all that the fragment derived, except the clauses of the refuted siblings along the
// path, which get the labels that later fragments expect. It returns the proof's text, the path at which to resume unless
// Done, and the kinds for which Frame.Order must come before this text.
func (l *Fragment) Close() (proof []byte, rest []tree.Step, ordered []int32) {
	for k, f := range l.facts {
		if !f.implies {
			continue
		}
		if label := l.goal.label(sibling(l.path, f.depth)); label == f.label {
			l.facts[k].kept = true
		} else {
			l.word(label).word("pol").word(f.label).end()
		}
	}
	l.forget(0)
	var labels text
	for label := range len(l.rows) {
		labels.name("@w", label+1)
	}
	l.delete(labels)
	return l.text, l.path, l.ordered
}
