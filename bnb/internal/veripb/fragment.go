package veripb

import (
	"slices"
	"strconv"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/prooflog"
	"github.com/muster/muster/internal/tree"
)

// Fragment is a prooflog.Log that writes the proof of a subtree, or of as much of it as gets done.
//
// It relies on the frame, the goal, the orders of the kinds that it names, and the clauses that an earlier fragment has
// left for the steps of its path. All else it derives when a refutation first needs it, and deletes at its end. So
// anyone can write it, at any time, and again.
type Fragment struct {
	text
	frame   *Frame
	goal    Goal
	part    Part
	columns []number

	// The first top steps of the path are the subtree's root. Of the others, the pending ones are assumed, and each of the
	// rest follows from a clause.
	path  []tree.Step
	top   int
	facts []fact
	done  bool

	rows    map[*lp.Row]int // their labels
	labels  int
	steps   int // of the row that is being derived
	ordered []int32
}

// fact is what propagation may use while the path is at least so deep. It is written once it has a label.
type fact struct {
	depth   int
	label   string
	sum     *prooflog.Sum
	kept    bool // it is not the fragment's to delete
	implies bool // it is the clause from which the step at its depth follows
}

// NewFragment returns the log of a subtree whose root is at depth top of the path.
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

// take extends the path. Within a kind, the order carries a decision on to the other members.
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

// within returns how many facts hold at a depth.
func (l *Fragment) within(depth int) int {
	count := len(l.facts)
	for count > 0 && l.facts[count-1].depth > depth {
		count--
	}
	return count
}

// forget deletes all but the first so many facts.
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

// Close returns the text, the path that is left unless it is done, and the kinds that must be in order.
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
