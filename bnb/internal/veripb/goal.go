package veripb

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/tree"
)

// Goal is to prove that a part's objective is at least Target. A new variable g stands for "the objective is below Target",
// and a search tree shows that g is 0. Each node of the tree is refuted by a clause which says that g is 0, or that one of
// the decisions on the path to the node is false. The root's clause is then just "g is 0".
type Goal struct {
	Part   int   `json:"part"`
	Target int64 `json:"target"`
}

func (g Goal) name() string { return fmt.Sprintf("g%d_%d", g.Part+1, g.Target) }

// label returns the label of the clause that refutes the node at the end of a path. It is a hash of the goal and the path,
// so fragments that are written independently agree on it.
func (g Goal) label(path []tree.Step) string {
	key := []byte(g.name())
	for _, step := range path {
		if key = binary.BigEndian.AppendUint32(key, uint32(step.Performer)); step.Include {
			key[len(key)-4] |= 0x80
		}
	}
	hash := sha256.Sum256(key)
	return fmt.Sprintf("@n%x", hash[:10])
}

// sibling returns the first k+1 steps of a path, with the decision of the last one reversed.
func sibling(path []tree.Step, k int) []tree.Step {
	other := slices.Clone(path[:k+1])
	other[k].Include = !other[k].Include
	return other
}

// columns returns, for each column of a part's LP, the variables of the model that add up to it. The column of a kind of
// identical performers is the sum of their y. The column of a task's stand-in is the task's undone units, u.
func (f *Frame) columns(p Part) (columns []number) {
	for kind := range p.Kinds.Real() {
		var members number
		for _, i := range p.Kinds.Members.Of(kind) {
			members = append(members, y(p.Origin[i])...)
		}
		columns = append(columns, members)
	}
	for j := range p.Weight {
		columns = append(columns, f.u(p.Sources[j][0]))
	}
	return columns
}

// Define introduces a goal's variable g, and three constraints whose labels end in g's name:
//
//	@if_    if g is 1, the part's objective is below the target
//	@else_  if g is 0, the part's objective is at least the target
//	@with_  the part's required performers are all in the team
func (f *Frame) Define(w io.Writer, g Goal) error {
	out, part := newTextWriter(w), f.Parts[g.Part]
	columns, costs, unit := f.columns(part), part.Kinds.WithStandIns(), part.CostUnit()
	target, total := g.Target/unit, int64(0)
	for c, cost := range costs.Cost {
		total += cost / unit * int64(costs.Count[c])
	}
	objective := func(sign int64) *text {
		for c, cost := range costs.Cost {
			out.terms(sign*cost/unit, columns[c])
		}
		return &out.text
	}
	out.word("@if_" + g.name()).word("red").number(total - target + 1).word("~" + g.name())
	objective(-1).atLeast(1 - target).word(":").word(g.name()).word("-> 0").end()
	out.word("@else_" + g.name()).word("red").number(target).word(g.name())
	objective(1).atLeast(target).word(":").word(g.name()).word("-> 1").end()

	s := out.word("@with_" + g.name()).pol()
	s.word("@true")
	s.add()
	for i, required := range part.Required {
		if required {
			s.name("@r", int(part.Origin[i])+1)
			s.add()
		}
	}
	s.total().end()
	return out.close()
}

// Order breaks the symmetry of a kind of identical performers. It proves that a team may be assumed to take the members in
// their order, so that the k-th member's y says whether the team has at least k of them. The constraint labelled @oI says
// that the member after performer I is in the team only if I is.
//
// The pairs are proved from the last to the first, by the rule red. A solution that breaks a pair is repaired by a rotation:
// each member after I hands its place and its work to the member before it, and the last member takes over those of I.
func (f *Frame) Order(w io.Writer, part int, kind int32) error {
	out := newTextWriter(w)
	members := model.Pick(f.Parts[part].Origin, f.Parts[part].Kinds.Members.Of(kind))
	variables := make([]number, len(members))
	for k, i := range members {
		variables[k] = y(i)
		for _, j := range f.Tasks.Of(i) {
			if f.load[i] > 0 {
				variables[k] = append(variables[k], f.x(i, j)...)
			}
		}
	}
	for k := len(members) - 2; k >= 0; k-- {
		out.name("@o", int(members[k])+1).word("red").terms(1, y(members[k])).terms(-1, y(members[k+1])).atLeast(0).word(":")
		rest := variables[k:]
		for place, own := range rest {
			for b, next := range rest[(place+1)%len(rest)] {
				out.word(own[b].name).word(next.name)
			}
		}
		out.end()
		out.drain()
	}
	return out.close()
}

// clause starts a rup rule for the clause "the goal's variable is 0, or one of these steps is false". The caller adds the
// hints and ends the rule.
func (f *Frame) clause(t *text, g Goal, steps []tree.Step) *text {
	t.word("rup 1").word("~" + g.name())
	for _, step := range steps {
		prefix := "1 y"
		if step.Include {
			prefix = "1 ~y"
		}
		t.name(prefix, int(f.Parts[g.Part].Origin[step.Performer])+1)
	}
	return t.atLeast(1)
}

// Join refutes the node path[:top] from clauses that are in the proof already: that of the node at the path's end, and that
// of the sibling of each step from top on. It then deletes those clauses.
func (f *Frame) Join(w io.Writer, g Goal, path []tree.Step, top int) error {
	var t, used text
	for k := top; k < len(path); k++ {
		used.word(g.label(sibling(path, k)))
	}
	used.word(g.label(path))
	f.clause(t.word(g.label(path[:top])), g, path[:top]).word(": ~").word(string(used)).end()
	t.delete(used)
	_, err := w.Write(t)
	return err
}
