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

// piece is a subtree that is still to be refuted. The first Top steps of Path lead to its root. The other steps say how far
// a depth-first search of it has come: a pending step still has its other branch to do.
type piece struct {
	veripb.Goal
	Path []tree.Step `json:"path,omitempty"`
	Top  int         `json:"top,omitempty"`
}

// request asks for at most Work counted work on a piece. Its JSON form is what Crew.Prove is given as a piece.
type request struct {
	piece
	Work        int64  `json:"work"`
	Fingerprint uint64 `json:"shape"`
}

// fragment answers a request. It is encoded as one line of JSON, followed by the proof's text.
type fragment struct {
	Done    bool        `json:"done,omitempty"`    // the whole piece is refuted
	Rest    []tree.Step `json:"rest,omitempty"`    // otherwise, the path of what is left
	Ordered []int32     `json:"ordered,omitempty"` // the kinds whose symmetry breaking the text relies on
	Cheaper *int64      `json:"cheaper,omitempty"` // the objective of a team that was found below the target; there is then no text

	text []byte
}

// fingerprintOf returns a hash of how an instance was split into parts and kinds. Two releases may split it differently, and
// their pieces and states must then not be mixed.
func fingerprintOf(f *veripb.Frame) uint64 {
	hash := fnv.New64a()
	for _, p := range f.Parts {
		fmt.Fprint(hash, p.Origin, p.Sources, p.Kinds.KindOf)
	}
	return hash.Sum64()
}

// fits reports whether a piece that was read from a file or the network is well formed for this instance.
func (p piece) fits(f *veripb.Frame) bool {
	if p.Part < 0 || p.Part >= len(f.Parts) || p.Top < 0 || p.Top > len(p.Path) {
		return false
	}
	part := f.Parts[p.Part]
	return p.Target > 0 && p.Target%part.CostUnit() == 0 && !slices.ContainsFunc(p.Path[:p.Top], isPending) &&
		!slices.ContainsFunc(p.Path, func(step tree.Step) bool { return step.Performer < 0 || step.Performer >= part.M() })
}

func isPending(step tree.Step) bool { return step.Pending }

// Prove works on a piece of a proof of this model, and returns a fragment. It first solves the root of the part's tree,
// unless it has done so before, and then searches for a few seconds at most. The fragment says what is left of the piece.
func (m *Model) Prove(ctx context.Context, piece []byte) ([]byte, error) {
	var o request
	if err := json.Unmarshal(piece, &o); err != nil || m.opb.Infeasible() || o.Fingerprint != m.fingerprint() || !o.fits(m.frame()) {
		return nil, errors.New("the piece is not of this instance's proof; run the same release of muster on clients and workers")
	}
	f, err := m.prove(ctx, o)
	if err != nil {
		return nil, err
	}
	head, err := json.Marshal(f)
	return slices.Concat(head, []byte("\n"), f.text), err
}

func (m *Model) decode(o request, data []byte) (f fragment, err error) {
	head, text, _ := bytes.Cut(data, []byte("\n"))
	err, f.text = json.Unmarshal(head, &f), text
	kinds := m.frame().Parts[o.Part].Kinds.Real()
	if err != nil || slices.ContainsFunc(f.Ordered, func(kind int32) bool { return kind < 0 || kind >= kinds }) ||
		!f.Done && f.Cheaper == nil && !(piece{o.Goal, f.Rest, o.Top}).fits(m.frame()) || f.Cheaper != nil && *f.Cheaper >= o.Target {
		return f, errors.New("a fragment does not fit its piece; run the same release of muster on clients and workers")
	}
	return f, nil
}

func (m *Model) prove(ctx context.Context, o request) (fragment, error) {
	prover := m.provers.take(m.frame(), o.Goal)
	sums, refuted, err := prover.Prepare(ctx)
	log := m.frame().NewFragment(o.Goal, sums, o.Path, o.Top)
	for refuted && !log.Done() {
		log.Refute()
	}
	if err == nil && !refuted {
		// A fragment ends early once its text is large. The text up to its first refuted node mostly derives constraints that every
		// fragment must derive again, so the limit grows with that text, to keep the repetition a small share of the proof.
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

// closed ends a fragment's text, and returns the fragment.
func closed(log *veripb.Fragment) (f fragment) {
	if f.text, f.Rest, f.Ordered = log.Close(); log.Done() {
		f.Done, f.Rest = true, nil
	}
	return f
}

// provers is a cache of the provers that were used last. A prover keeps its solved root, its cuts and its pseudo-costs, which
// the next piece of the same goal can use.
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
