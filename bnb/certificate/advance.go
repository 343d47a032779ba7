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
	// Size returns how many pieces may be in hand at once. It may change.
	Size func() int
	// Prove, if set, has the Prove of a model of the same instance called elsewhere. Pieces of small parts stay here.
	Prove func(ctx context.Context, piece []byte) (fragment []byte, err error)
	// Written, if set, is called after each fragment, when the proof's State goes with its text. An error ends the work.
	Written func() error
}

// The work for a piece while there are too few, and otherwise. The latter is a few seconds.
var shortWork, longWork int64 = 30_000_000, 1_500_000_000

// smallPart is the most performers of a part that is not worth sending away.
var smallPart int32 = 20

type answer struct {
	*piece
	fragment
	err error
}

// Advance works until the proof has reached the result's bound, or ctx ends. It then returns ctx's error, and the proof
// may go on or End.
func (p *Proof) Advance(ctx context.Context, crew Crew) error {
	for p.proved() < p.book.Bound {
		if err := p.aim(); err != nil {
			return err
		}
		if err := p.refute(ctx, crew); err != nil {
			return err
		}
	}
	return nil
}

// aim gives targets to the parts, smallest first, until they add up to the bound. The largest so gets what the others
// leave. A target may turn out too high, unless the result is optimal.
func (p *Proof) aim() error {
	lack := p.book.Bound - p.proved()
	for _, own := range p.book.Parts {
		lack -= max(0, own.Target-own.Proved)
	}
	for k, own := range p.book.Parts {
		if lack > 0 && own.Target == 0 && own.Proved < own.Best {
			own.Target = min(own.Best, p.model.frame().Parts[k].RoundUp(float64(own.Proved+lack)))
			own.Open, lack = []*piece{{Goal: veripb.Goal{Part: k, Target: own.Target}}}, lack-(own.Target-own.Proved)
		}
	}
	if lack > 0 && !slices.ContainsFunc(p.book.Parts, func(own *part) bool { return own.Target > 0 }) {
		return errors.New("there is a team below the result's lower bound, so the result is wrong; please report this instance")
	}
	return nil
}

// refute works until no piece is open.
func (p *Proof) refute(ctx context.Context, crew Crew) (err error) {
	working, stop := context.WithCancel(ctx)
	defer stop()
	var waiting []*piece
	for _, own := range p.book.Parts {
		waiting = append(waiting, own.Open...)
	}
	answers := make(chan answer)
	for inHand := 0; ; inHand-- {
		size := max(crew.Size(), 1)
		wanted := 2*size - 1 // so that whoever finishes early finds another
		for k := 0; k < len(waiting) && inHand+len(waiting) < wanted; k++ {
			for p.isOpen(waiting[k]) && inHand+len(waiting) < wanted && slices.ContainsFunc(waiting[k].Path, isPending) {
				waiting = append(waiting, p.split(waiting[k]))
			}
		}
		work := longWork
		if inHand+len(waiting) < wanted {
			work = shortWork
		}
		for ; err == nil && inHand < size && len(waiting) > 0; waiting = waiting[1:] {
			if o := waiting[0]; p.isOpen(o) {
				inHand++
				go func(order order) {
					f, err := p.model.delegate(working, crew, order)
					answers <- answer{o, f, err}
				}(order{*o, work, p.book.Shape})
			}
		}
		if inHand == 0 {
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

func (p *Proof) isOpen(o *piece) bool { return slices.Contains(p.book.Parts[o.Part].Open, o) }

func (m *Model) delegate(ctx context.Context, crew Crew, o order) (fragment, error) {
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

// split takes the shallowest pending branch off a piece, and returns it.
func (p *Proof) split(o *piece) *piece {
	own, k := p.book.Parts[o.Part], slices.IndexFunc(o.Path, isPending)
	o.Path = slices.Clone(o.Path)
	o.Path[k].Pending = false
	own.Joins = append(own.Joins, piece{o.Goal, o.Path[:k+1], o.Top})
	o.Top = k + 1
	other := &piece{o.Goal, append(slices.Clone(o.Path[:k]), tree.Step{Performer: o.Path[k].Performer, Include: !o.Path[k].Include}), k + 1}
	own.Open = append(own.Open, other)
	return other
}

// accept writes a fragment. After a tree's last, it joins the pieces, the latest split first.
func (p *Proof) accept(a answer) error {
	own := p.book.Parts[a.Part]
	if a.Cheaper != nil {
		own.Best = *a.Cheaper
		own.drop()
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
	own.drop()
	return nil
}
