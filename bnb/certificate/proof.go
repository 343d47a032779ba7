package certificate

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/muster/muster/bnb/internal/evaluate"
	"github.com/muster/muster/bnb/internal/prooflog"
	"github.com/muster/muster/bnb/internal/veripb"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// Proof is a proof while it is written. After an error it can go on only from an earlier State.
type Proof struct {
	model *Model
	out   io.Writer
	book  book
}

// book is what a proof has shown, and what it has left.
type book struct {
	Shape      uint64  `json:"shape"`
	Infeasible bool    `json:"infeasible,omitempty"`
	Objective  int64   `json:"objective"`
	Bound      int64   `json:"bound"` // that the result claims
	Parts      []*part `json:"parts"`
}

// part is the state of one part. Its open pieces, and the other sides of the steps of its joins, are all that is left of
// the tree that refutes its target.
type part struct {
	Proved  int64    `json:"proved,omitempty"` // no team's objective is lower
	Best    int64    `json:"best"`             // some team's is
	Target  int64    `json:"target,omitempty"` // 0 if it has none
	Defined []int64  `json:"defined,omitempty"`
	Open    []*piece `json:"open,omitempty"`
	Joins   []piece  `json:"joins,omitempty"` // each of a piece that was split, with its path to that step
	Ordered []int32  `json:"ordered,omitempty"`
}

// Begin starts the proof of a result, which must have a team or be infeasible.
func (m *Model) Begin(w io.Writer, r *problem.Result) (*Proof, error) {
	if r.Status == problem.Unknown {
		return nil, errors.New("the search stopped before it had a team, so there is nothing to certify")
	}
	if err := problem.Check(m.instance, r); err != nil {
		return nil, fmt.Errorf("the result is not valid: %w", err)
	}
	p := &Proof{m, w, book{Infeasible: r.Status == problem.Infeasible}}
	if p.book.Infeasible != m.opb.Infeasible() {
		return nil, errors.New("the result is wrong about whether there is a team; please report this instance")
	}
	if p.book.Infeasible {
		return p, nil
	}
	scaled := func(x float64) int64 { return decimal.Floor(decimal.Exact(x), m.Places()) }
	p.book.Shape, p.book.Objective, p.book.Bound = m.shape(), scaled(*r.Objective), scaled(r.LowerBound)
	inTeam := map[string]bool{}
	for _, name := range r.Performers() {
		inTeam[name] = true
	}
	for _, own := range m.frame().Parts {
		var team []int32
		for i, origin := range own.Origin {
			if inTeam[m.instance.Performers[origin].Name] {
				team = append(team, int32(i))
			}
		}
		p.book.Parts = append(p.book.Parts, &part{Best: evaluate.ObjectiveOfValid(own.Model, team)})
	}
	return p, m.frame().Open(w, r)
}

// State returns what Resume needs. It goes with the text written so far.
func (p *Proof) State() []byte {
	state, _ := json.Marshal(p.book)
	return state
}

// Resume goes on with a proof from a state. The writer must append to the text that went with it.
func (m *Model) Resume(w io.Writer, state []byte) (*Proof, error) {
	p := &Proof{model: m, out: w}
	err := json.Unmarshal(state, &p.book)
	fits := err == nil && p.book.Infeasible == m.opb.Infeasible()
	if fits && !p.book.Infeasible {
		fits = p.book.Shape == m.shape() && len(p.book.Parts) == len(m.frame().Parts) && !slices.ContainsFunc(p.book.Parts, func(own *part) bool {
			return own == nil || slices.ContainsFunc(own.Open, func(o *piece) bool { return o == nil || !o.fits(m.frame()) }) ||
				slices.ContainsFunc(own.Joins, func(join piece) bool { return !join.fits(m.frame()) })
		})
	}
	if !fits {
		return nil, errors.New("the state is not that of a proof of this instance by this release")
	}
	return p, nil
}

// Progress returns the lower bound that End would conclude, and the closed share of the trees that are to raise it.
func (p *Proof) Progress() (bound, closed float64) {
	left, trees := 0.0, 0.0
	for k, own := range p.book.Parts {
		size := float64(p.model.frame().Parts[k].Pairs() + 1)
		for _, o := range own.Open {
			left += size * tree.Subtree{Path: o.Path}.Share()
		}
		trees += size
	}
	return decimal.Float(p.proved(), p.model.Places()), 1 - left/max(trees, 1)
}

func (p *Proof) proved() (bound int64) {
	if p.book.Infeasible {
		return 0
	}
	for _, own := range p.book.Parts {
		bound += own.Proved
	}
	return bound + p.model.frame().Base()
}

// Floor gives each part that is not yet done the bound of its root, here and on one thread. When ctx ends it takes what the
// root at hand has reached. It is for a proof that may have to end before its trees do.
func (p *Proof) Floor(ctx context.Context) error {
	for k, own := range p.book.Parts {
		if own.Proved >= own.Best || ctx.Err() != nil {
			continue
		}
		prover := newProver(p.model.frame(), veripb.Goal{Part: k, Target: own.Best})
		target, sum := prover.Floor(ctx)
		own.Best, _ = prover.Cheaper()
		if target <= own.Proved {
			continue
		}
		goal := veripb.Goal{Part: k, Target: target}
		log := p.model.frame().NewFragment(goal, []prooflog.Sum{sum}, nil, 0)
		log.Refute()
		if err := p.write(goal, closed(log)); err != nil {
			return err
		}
		if own.Proved = target; own.Target <= target {
			own.drop()
		}
	}
	return nil
}

func (own *part) drop() { own.Target, own.Open, own.Joins = 0, nil, nil }

// write appends a fragment, after what it relies on.
func (p *Proof) write(g veripb.Goal, f fragment) (err error) {
	own, frame := p.book.Parts[g.Part], p.model.frame()
	if !slices.Contains(own.Defined, g.Target) {
		own.Defined, err = append(own.Defined, g.Target), frame.Define(p.out, g)
	}
	for _, kind := range f.Ordered {
		if !slices.Contains(own.Ordered, kind) {
			own.Ordered, err = append(own.Ordered, kind), cmp.Or(err, frame.Order(p.out, g.Part, kind))
		}
	}
	if err == nil {
		_, err = p.out.Write(f.text)
	}
	return err
}

// End concludes the proof with the bound that it has reached.
func (p *Proof) End() error {
	if p.book.Infeasible {
		return p.model.opb.WriteInfeasible(p.out)
	}
	targets := make([]int64, len(p.book.Parts))
	for k, own := range p.book.Parts {
		targets[k] = own.Proved
	}
	return p.model.frame().Conclude(p.out, targets, p.book.Objective)
}
