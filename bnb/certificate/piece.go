package certificate

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"hash/fnv"
	"runtime"
	"slices"
	"sync"

	"github.com/muster/muster/bnb/internal/prooflog"
	"github.com/muster/muster/bnb/internal/veripb"
	"github.com/muster/muster/internal/tree"
)

// piece is what is left of the subtree whose root is at depth Top of the path.
type piece struct {
	veripb.Goal
	Path []tree.Step `json:"path,omitempty"`
	Top  int         `json:"top,omitempty"`
}

// order asks for some work on a piece.
type order struct {
	piece
	Work  int64  `json:"work"`
	Shape uint64 `json:"shape"`
}

// fragment answers an order. As bytes it is one line of JSON, and then the text.
type fragment struct {
	Done    bool        `json:"done,omitempty"`
	Rest    []tree.Step `json:"rest,omitempty"`
	Ordered []int32     `json:"ordered,omitempty"` // the kinds that must be in order
	Cheaper *int64      `json:"cheaper,omitempty"` // a team is below the target, so there is no text

	text []byte
}

// shapeOf tells apart two ways to split one instance, as two releases might.
func shapeOf(f *veripb.Frame) uint64 {
	hash := fnv.New64a()
	for _, p := range f.Parts {
		fmt.Fprint(hash, p.Origin, p.Sources, p.Kinds.KindOf)
	}
	return hash.Sum64()
}

func (p piece) fits(f *veripb.Frame) bool {
	if p.Part < 0 || p.Part >= len(f.Parts) || p.Top < 0 || p.Top > len(p.Path) {
		return false
	}
	part := f.Parts[p.Part]
	return p.Target > 0 && p.Target%part.CostUnit() == 0 && !slices.ContainsFunc(p.Path[:p.Top], isPending) &&
		!slices.ContainsFunc(p.Path, func(step tree.Step) bool { return step.Performer < 0 || step.Performer >= part.M() })
}

func isPending(step tree.Step) bool { return step.Pending }

// Prove works on a piece of a proof of this model, for some seconds at most once the root of its tree is solved, and
// returns a fragment.
func (m *Model) Prove(ctx context.Context, piece []byte) ([]byte, error) {
	var o order
	if err := json.Unmarshal(piece, &o); err != nil || m.opb.Infeasible() || o.Shape != m.shape() || !o.fits(m.frame()) {
		return nil, errors.New("the piece is not of this instance's proof; run the same release of muster on clients and workers")
	}
	f, err := m.prove(ctx, o)
	if err != nil {
		return nil, err
	}
	head, err := json.Marshal(f)
	return slices.Concat(head, []byte("\n"), f.text), err
}

func (m *Model) decode(o order, data []byte) (f fragment, err error) {
	head, text, _ := bytes.Cut(data, []byte("\n"))
	err, f.text = json.Unmarshal(head, &f), text
	kinds := m.frame().Parts[o.Part].Kinds.Real()
	if err != nil || slices.ContainsFunc(f.Ordered, func(kind int32) bool { return kind < 0 || kind >= kinds }) ||
		!f.Done && f.Cheaper == nil && !(piece{o.Goal, f.Rest, o.Top}).fits(m.frame()) || f.Cheaper != nil && *f.Cheaper >= o.Target {
		return f, errors.New("a fragment does not fit its piece; run the same release of muster on clients and workers")
	}
	return f, nil
}

func (m *Model) prove(ctx context.Context, o order) (fragment, error) {
	prover := m.provers.take(m.frame(), o.Goal)
	sums, refuted, err := prover.Prepare(ctx)
	log := m.frame().NewFragment(o.Goal, sums, o.Path, o.Top)
	for refuted && !log.Done() {
		log.Refute()
	}
	if err == nil && !refuted {
		// What the first refutation needs is mostly what every fragment must derive again, so it should be a small share.
		const ample = 8 << 20
		first := 0
		err = prover.Refute(ctx, o.Path, log, min(o.Work, longWork), func() bool {
			if first == 0 {
				first = log.Size()
			}
			return log.Size() > ample+4*first
		})
	}
	if objective, found := prover.Cheaper(); found {
		return fragment{Cheaper: &objective}, nil
	}
	if err != nil {
		return fragment{}, err
	}
	m.provers.put(o.Goal, prover)
	return closed(log), nil
}

func closed(log *veripb.Fragment) (f fragment) {
	if f.text, f.Rest, f.Ordered = log.Close(); log.Done() {
		f.Done, f.Rest = true, nil
	}
	return f
}

// provers keeps those last used, with their roots, cuts and pseudo-costs.
type provers struct {
	mu   sync.Mutex
	idle []idleProver
}

type idleProver struct {
	goal veripb.Goal
	*prooflog.Prover
}

func newProver(f *veripb.Frame, g veripb.Goal) *prooflog.Prover {
	return prooflog.NewProver(f.Parts[g.Part].Model, f.Parts[g.Part].Kinds, g.Target)
}

func (p *provers) take(f *veripb.Frame, g veripb.Goal) *prooflog.Prover {
	p.mu.Lock()
	if k := slices.IndexFunc(p.idle, func(idle idleProver) bool { return idle.goal == g }); k >= 0 {
		defer p.mu.Unlock()
		prover := p.idle[k].Prover
		p.idle = slices.Delete(p.idle, k, k+1)
		return prover
	}
	p.mu.Unlock()
	return newProver(f, g)
}

func (p *provers) put(g veripb.Goal, prover *prooflog.Prover) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.idle = append(p.idle, idleProver{g, prover}); len(p.idle) > 2*runtime.GOMAXPROCS(0) {
		p.idle = slices.Delete(p.idle, 0, 1)
	}
}
