package part

import (
	"slices"

	"github.com/muster/muster/bnb/internal/evaluate"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/tree"
)

// This file adds up the gains that different searchers make at the same time. The difference between two teams falls into pieces
// that share no task, and each piece can be taken from whichever team is cheaper there (partition crossover: Whitley, Hains and
// Howe 2009). Capacities can still link two pieces, so every team that results is verified.

// Apply makes a move on the best team, and returns how much cheaper that has become. The move may have been found on an earlier
// team. If it is not valid as a whole, or does not gain, Apply makes those of its pieces that are valid and gain.
func (p *Shared) Apply(move tree.Move) (gain int64) {
	if !p.fits(move) {
		return 0
	}
	if p.Coupled() {
		return p.OfferMembers(p.Best().After(move, 0).Members())
	}
	p.changing.Lock()
	defer p.changing.Unlock()
	before := p.Best().Cost
	if !p.makeIfItGains(move, 1) {
		p.makePiecesThatGain(move)
	}
	return before - p.Best().Cost
}

// Shift makes a move on the best team if that leaves it valid and no dearer. Such a move is worth no message to other processes,
// but it lets spare capacity travel. It reaches them with this process's next gain, unless a gain of theirs comes first.
func (p *Shared) Shift(move tree.Move) {
	p.changing.Lock()
	defer p.changing.Unlock()
	p.makeIfItGains(move, 0)
}

// Merge makes the best team at least as cheap as another team, if that one passes Verify, and keeps the pieces in which the best
// team was the cheaper. It returns how much cheaper the best team has become. Where the two cost the same, it takes the other
// team's members, so processes that merge the same team end up with the same members.
func (p *Shared) Merge(other tree.Team) (gain int64) {
	if p.Coupled() {
		if other.Cost < p.Best().Cost && p.Verify(other) {
			return p.keepIfCheaper(other)
		}
		return 0
	}
	p.changing.Lock()
	defer p.changing.Unlock()
	before := p.Best()
	move := before.MoveTo(other)
	if !p.fits(move) || before.Cost-p.gainOf(move) != other.Cost {
		return 0
	}
	if p.makeIfItGains(move, 0) {
		move = tree.Move{Leaving: move.Joining, Joining: move.Leaving}
	}
	p.makePiecesThatGain(move)
	return before.Cost - p.Best().Cost
}

func (p *Shared) fits(move tree.Move) bool {
	outside := func(i int32) bool { return i < 0 || i >= p.M() }
	return !slices.ContainsFunc(move.Leaving, outside) && !slices.ContainsFunc(move.Joining, outside)
}

func (p *Shared) gainOf(move tree.Move) int64 { return p.CostOf(move.Leaving) - p.CostOf(move.Joining) }

// makeIfItGains makes a move if that gains at least so much and leaves a valid team, and reports whether it did. Leavers who
// have left already, and joiners who are members already, do not count.
func (p *Shared) makeIfItGains(move tree.Move, least int64) bool {
	best := p.Best()
	if model.Sum(p.Cost, move.Leaving) < least { // this spares a copy of the team
		return false
	}
	team := best.After(move, 0)
	if team.Cost = best.Cost - p.gainOf(best.MoveTo(team)); best.Cost-team.Cost < least || !p.Evaluator.(*evaluate.AllWork).DoesAllWork(team) {
		return false
	}
	p.best.Store(&team)
	return true
}

func (p *Shared) makePiecesThatGain(move tree.Move) {
	if pieces := p.piecesOf(move); len(pieces) > 1 {
		for _, piece := range pieces {
			if p.gainOf(piece) > 0 {
				p.makeIfItGains(piece, 1)
			}
		}
	}
}

// piecesOf splits a move so that performers who share a task are in the same piece. It finds them by union-find.
func (p *Shared) piecesOf(move tree.Move) (pieces []tree.Move) {
	if p.firstOn == nil {
		p.firstOn = make([]int32, p.N())
	}
	movers := slices.Concat(move.Leaving, move.Joining)
	parent := model.UpTo(int32(len(movers)))
	root := func(k int32) int32 {
		for parent[k] != k {
			k, parent[k] = parent[k], parent[parent[k]]
		}
		return k
	}
	for k, i := range movers {
		for _, j := range p.Tasks.Of(i) {
			if p.firstOn[j] == 0 {
				p.firstOn[j] = int32(k) + 1
			} else {
				parent[root(int32(k))] = root(p.firstOn[j] - 1)
			}
		}
	}
	pieceOf := make([]int, len(movers)) // by root, counted from 1
	for k, i := range movers {
		for _, j := range p.Tasks.Of(i) {
			p.firstOn[j] = 0
		}
		r := root(int32(k))
		if pieceOf[r] == 0 {
			pieces = append(pieces, tree.Move{})
			pieceOf[r] = len(pieces)
		}
		if piece := &pieces[pieceOf[r]-1]; k < len(move.Leaving) {
			piece.Leaving = append(piece.Leaving, i)
		} else {
			piece.Joining = append(piece.Joining, i)
		}
	}
	return pieces
}
