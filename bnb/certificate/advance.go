package certificate

import (
	"context"
	"encoding/json"
	"errors"
	"slices"

	"github.com/muster/muster/bnb/internal/veripb"
	"github.com/muster/muster/internal/tree"
)

// Crew says who proves the pieces.
type Crew struct {
	// Size returns how many pieces may be worked on at once. The number may change from call to call.
	Size func() int
	// Prove, if set, sends a piece elsewhere, to the [Model.Prove] of a model of the same instance, and returns its fragment.
	// The pieces of small parts are still proved in this process.
	Prove func(ctx context.Context, piece []byte) (fragment []byte, err error)
	// Written, if set, is called after each fragment. The proof's State then matches its text, so both can be saved.
	// An error ends the work.
	Written func() error
}

// shortWork and longWork bound the counted work that is spent on a piece before its remainder comes back. longWork is a few
// seconds. shortWork is used while there are too few pieces for the crew, so that the remainder can soon be split.
var shortWork, longWork int64 = 30_000_000, 1_500_000_000

// smallPart is the most performers of a part that is not worth sending away.
var smallPart int32 = 20

// answer is the outcome of the work on one piece.
type answer struct {
	*piece
	fragment
	err error
}

// Advance works until the proof has reached the result's lower bound. If ctx ends first, it returns ctx's error, and the
// caller may call Advance again or End the proof.
func (p *Proof) Advance(ctx context.Context, crew Crew) error {
	for p.proved() < p.state.Bound {
		if err := p.setTargets(); err != nil {
			return err
		}
		if err := p.refute(ctx, crew); err != nil {
			return err
		}
	}
	return nil
}

// setTargets gives each part a lower bound to prove, until those add up to the result's bound. It goes from the smallest
// part to the largest, so the largest has to prove only what the others leave. Unless the result is optimal, a target may
// turn out too high: the search then finds a cheaper team for the part, and Advance sets targets again.
func (p *Proof) setTargets() error {
	lack := p.state.Bound - p.proved()
	for _, own := range p.state.Parts {
		lack -= max(0, own.Target-own.Proved)
	}
	for k, own := range p.state.Parts {
		if lack > 0 && own.Target == 0 && own.Proved < own.Best {
			own.Target = min(own.Best, p.model.frame().Parts[k].RoundUp(float64(own.Proved+lack)))
			own.Open, lack = []*piece{{Goal: veripb.Goal{Part: k, Target: own.Target}}}, lack-(own.Target-own.Proved)
		}
	}
	if lack > 0 && !slices.ContainsFunc(p.state.Parts, func(own *partState) bool { return own.Target > 0 }) {
		return errors.New("there is a team below the result's lower bound, so the result is wrong; please report this instance")
	}
	return nil
}

// refute hands the open pieces to the crew and writes their fragments, until no piece is open. It splits pieces while
// there are too few to keep the crew busy.
func (p *Proof) refute(ctx context.Context, crew Crew) (err error) {
	working, stop := context.WithCancel(ctx)
	defer stop()
	var waiting []*piece
	for _, own := range p.state.Parts {
		waiting = append(waiting, own.Open...)
	}
	answers := make(chan answer)
	for running := 0; ; running-- {
		size := max(crew.Size(), 1)
		wanted := 2*size - 1 // so that whoever finishes early finds another
		for k := 0; k < len(waiting) && running+len(waiting) < wanted; k++ {
			for p.isOpen(waiting[k]) && running+len(waiting) < wanted && slices.ContainsFunc(waiting[k].Path, isPending) {
				waiting = append(waiting, p.split(waiting[k]))
			}
		}
		work := longWork
		if running+len(waiting) < wanted {
			work = shortWork
		}
		for ; err == nil && running < size && len(waiting) > 0; waiting = waiting[1:] {
			if o := waiting[0]; p.isOpen(o) {
				running++
				go func(request request) {
					f, err := p.model.delegate(working, crew, request)
					answers <- answer{o, f, err}
				}(request{*o, work, p.state.Fingerprint})
			}
		}
		if running == 0 {
			return err
		}
		a := <-answers
		if err != nil || !p.isOpen(a.piece) {
			continue
		}
		if err = a.err; err == nil {
			err = p.accept(a)
		}
		if err == nil && crew.Written != nil {
			err = crew.Written()
		}
		if err != nil {
			stop()
		} else if p.isOpen(a.piece) {
			waiting = append(waiting, a.piece)
		}
	}
}

func (p *Proof) isOpen(o *piece) bool { return slices.Contains(p.state.Parts[o.Part].Open, o) }

// delegate has the crew prove a piece, or proves it in this process if the crew has no Prove or the part is small.
func (m *Model) delegate(ctx context.Context, crew Crew, o request) (fragment, error) {
	if crew.Prove == nil || m.frame().Parts[o.Part].M() <= smallPart {
		return m.prove(ctx, o)
	}
	data, err := json.Marshal(o)
	if err == nil {
		data, err = crew.Prove(ctx, data)
	}
	if err != nil {
		return fragment{}, err
	}
	return m.decode(o, data)
}

// split takes the shallowest pending branch off a piece, and returns that branch as a new open piece.
func (p *Proof) split(o *piece) *piece {
	own, k := p.state.Parts[o.Part], slices.IndexFunc(o.Path, isPending)
	o.Path = slices.Clone(o.Path)
	o.Path[k].Pending = false
	own.Joins = append(own.Joins, piece{o.Goal, o.Path[:k+1], o.Top})
	o.Top = k + 1
	other := &piece{o.Goal, append(slices.Clone(o.Path[:k]), tree.Step{Performer: o.Path[k].Performer, Include: !o.Path[k].Include}), k + 1}
	own.Open = append(own.Open, other)
	return other
}

// accept writes an answer's fragment. After the last fragment of a part's tree, it joins the pieces' refutations in the
// reverse order of their splits, which proves the part's target. An answer with a cheaper team instead drops the target.
func (p *Proof) accept(a answer) error {
	own := p.state.Parts[a.Part]
	if a.Cheaper != nil {
		own.Best = *a.Cheaper
		own.clearTarget()
		return nil
	}
	if err := p.write(a.Goal, a.fragment); err != nil || !a.Done {
		a.Path = a.Rest
		return err
	}
	if own.Open = slices.DeleteFunc(own.Open, func(o *piece) bool { return o == a.piece }); len(own.Open) > 0 {
		return nil
	}
	for _, join := range slices.Backward(own.Joins) {
		if err := p.model.frame().Join(p.out, join.Goal, join.Path, join.Top); err != nil {
			return err
		}
	}
	own.Proved = own.Target
	own.clearTarget()
	return nil
}
