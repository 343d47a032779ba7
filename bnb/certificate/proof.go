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

// Proof is a proof that is being written. After an error it can go on only through [Model.Resume], from an earlier State.
type Proof struct {
	model *Model
	out   io.Writer
	state proofState
}

// proofState is what a proof has shown, and what it has left to show. Its JSON form is stored, to resume the proof.
// Objectives and bounds are scaled to whole numbers.
type proofState struct {
	Fingerprint uint64       `json:"shape"`
	Infeasible  bool         `json:"infeasible,omitempty"`
	Objective   int64        `json:"objective"`
	Bound       int64        `json:"bound"` // the lower bound that the result claims
	Parts       []*partState `json:"parts"`
}

// partState is the state of the proof for one independent part of the instance. The part's search tree shows that no team
// has an objective below Target. Once the Open pieces are refuted, the Joins combine them into a refutation of the root.
type partState struct {
	Proved  int64    `json:"proved,omitempty"`  // the lower bound proved so far
	Best    int64    `json:"best"`              // the objective of the best known team, so no higher bound can be proved
	Target  int64    `json:"target,omitempty"`  // the lower bound that is being proved, or 0 if there is none
	Defined []int64  `json:"defined,omitempty"` // the targets whose variable the proof's text has introduced
	Open    []*piece `json:"open,omitempty"`    // the subtrees that are not yet refuted
	Joins   []piece  `json:"joins,omitempty"`   // for each split, the piece that was split, with its path cut off after the step of the split
	Ordered []int32  `json:"ordered,omitempty"` // the kinds of interchangeable performers whose symmetry the text has broken
}

// Begin starts the proof of a result, which must have a team or be infeasible.
func (m *Model) Begin(w io.Writer, r *problem.Result) (*Proof, error) {
	if r.Status == problem.Unknown {
		return nil, errors.New("the search stopped before it had a team, so there is nothing to certify")
	}
	if err := problem.Check(m.instance, r); err != nil {
		return nil, fmt.Errorf("the result is not valid: %w", err)
	}
	p := &Proof{m, w, proofState{Infeasible: r.Status == problem.Infeasible}}
	if p.state.Infeasible != m.opb.Infeasible() {
		return nil, errors.New("the result is wrong about whether there is a team; please report this instance")
	}
	if p.state.Infeasible {
		return p, nil
	}
	scaled := func(x float64) int64 { return decimal.Floor(decimal.Exact(x), m.Places()) }
	p.state.Fingerprint, p.state.Objective, p.state.Bound = m.fingerprint(), scaled(*r.Objective), scaled(r.LowerBound)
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
		p.state.Parts = append(p.state.Parts, &partState{Best: evaluate.ObjectiveOfValid(own.Model, team)})
	}
	return p, m.frame().Open(w, r)
}

// State returns what Resume needs. The state is valid only together with exactly the text that has been written so far.
func (p *Proof) State() []byte {
	state, _ := json.Marshal(p.state)
	return state
}

// Resume goes on with a proof from its State. The writer must append to the text that had been written when the state was taken.
func (m *Model) Resume(w io.Writer, state []byte) (*Proof, error) {
	p := &Proof{model: m, out: w}
	err := json.Unmarshal(state, &p.state)
	fits := err == nil && p.state.Infeasible == m.opb.Infeasible()
	if fits && !p.state.Infeasible {
		fits = p.state.Fingerprint == m.fingerprint() && len(p.state.Parts) == len(m.frame().Parts) && !slices.ContainsFunc(p.state.Parts, func(own *partState) bool {
			return own == nil || slices.ContainsFunc(own.Open, func(o *piece) bool { return o == nil || !o.fits(m.frame()) }) ||
				slices.ContainsFunc(own.Joins, func(join piece) bool { return !join.fits(m.frame()) })
		})
	}
	if !fits {
		return nil, errors.New("the state is not that of a proof of this instance by this release")
	}
	return p, nil
}

// Progress returns the lower bound that End would conclude now, and the finished share of the search trees, from 0 to 1.
// Each part's tree counts by the part's size.
func (p *Proof) Progress() (bound, closed float64) {
	left, trees := 0.0, 0.0
	for k, own := range p.state.Parts {
		size := float64(p.model.frame().Parts[k].Pairs() + 1)
		for _, o := range own.Open {
			left += size * tree.Subtree{Path: o.Path}.Share()
		}
		trees += size
	}
	return decimal.Float(p.proved(), p.model.Places()), 1 - left/max(trees, 1)
}

func (p *Proof) proved() (bound int64) {
	if p.state.Infeasible {
		return 0
	}
	for _, own := range p.state.Parts {
		bound += own.Proved
	}
	return bound + p.model.frame().Base()
}

// Floor proves, for each unfinished part, the bound that holds at the root of its tree without any branching. An unfinished
// tree proves nothing, so call Floor for a proof that may have to end early. It runs in this process, on one thread.
// When ctx ends, it keeps the bound that the current root has reached and skips the other parts.
func (p *Proof) Floor(ctx context.Context) error {
	for k, own := range p.state.Parts {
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
			own.clearTarget()
		}
	}
	return nil
}

func (own *partState) clearTarget() { own.Target, own.Open, own.Joins = 0, nil, nil }

// write appends a fragment to the proof. It first writes what the fragment relies on and the text still lacks: the
// definition of the goal's variable, and the symmetry breaking of kinds.
func (p *Proof) write(g veripb.Goal, f fragment) (err error) {
	own, frame := p.state.Parts[g.Part], p.model.frame()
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
	if p.state.Infeasible {
		return p.model.opb.WriteInfeasible(p.out)
	}
	targets := make([]int64, len(p.state.Parts))
	for k, own := range p.state.Parts {
		targets[k] = own.Proved
	}
	return p.model.frame().Conclude(p.out, targets, p.state.Objective)
}
