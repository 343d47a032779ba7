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

// Goal is to refute that a part's objective is below a target. A new variable stands for that, and each node of the
// goal's tree is refuted by a clause: that variable is 0, or one of the node's decisions fails.
type Goal struct {
	Part   int   `json:"part"`
	Target int64 `json:"target"`
}

func (g Goal) name() string { return fmt.Sprintf("g%d_%d", g.Part+1, g.Target) }

// label names a node's clause by its path, so that fragments need not agree on numbers.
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

// sibling returns the path to the other side of step k.
func sibling(path []tree.Step, k int) []tree.Step {
	other := slices.Clone(path[:k+1])
	other[k].Include = !other[k].Include
	return other
}

// columns returns the number behind each column of a part's LP: a kind counts its members, and a stand-in undone units.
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

// Define introduces a goal's variable. The label @if_ says that it puts the objective below the target, @else_ that the
// objective is otherwise not, and @with_ that the part's required performers are in the team.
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

// Order shows that the members of a part's kind may be taken in their order, so that one member's y says whether the team
// has more than so many. The label @oI says that the next member is not in the team without yI. From the last pair to
// the first: if that fails, everyone from the next member on hands its place and work to the one before.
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

// clause writes the clause against some decisions.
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

// Join refutes the node at depth top of a path, once the path's end and the other side of each step from there on are refuted.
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
