package improve

import (
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/evaluate"
	"github.com/muster/muster/bnb/internal/lptree"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/tree"
)

// exhaustive is a SubSolver that tries every team of each part.
type exhaustive struct {
	part.Reduction // without parts, once it is done
}

func newExhaustive(r part.Reduction, _ technique.Set, _ uint64, _ float64) SubSolver {
	e := &exhaustive{Reduction: part.Reduction{Chosen: slices.Clone(r.Chosen), Undone: r.Undone}}
	for _, p := range r.Parts {
		if p.M() > 14 { // too large to try every team
			e.Choose(p)
			continue
		}
		free, evaluator := slices.DeleteFunc(model.UpTo(p.M()), func(i int32) bool { return p.Required[i] }), evaluate.For(p.Model)
		for bits := range 1 << len(free) {
			team := slices.DeleteFunc(model.UpTo(p.M()), func(i int32) bool { return !p.Required[i] && bits>>slices.Index(free, i)&1 == 0 })
			if objective, valid := evaluator.Objective(team); valid && objective < p.Objective {
				p.Team, p.Objective = team, objective
			}
		}
		e.Choose(p)
	}
	return e
}

func (e *exhaustive) Run(int64)    {}
func (e *exhaustive) Work() int64  { return 0 }
func (e *exhaustive) Done() bool   { return true }
func (e *exhaustive) Proved() bool { return true }

func (e *exhaustive) Team() ([]int32, int64) {
	return slices.Compact(slices.Sorted(slices.Values(e.Chosen))), e.Undone
}

// director returns a function that does for one searcher what a book and its owner do: it takes proposed prices, adds up the gains
// of cells, and deals the next batch.
func director(s *State) func() {
	var dealer tree.Dealer[int]
	book := &tree.Book{Parts: []tree.Part{{Best: s.Part.Best()}}, Leases: []tree.Lease{{ID: 1}}}
	return func() {
		report := tree.Report{Team: s.Part.Best(), Rest: &tree.Subtree{}, Batches: []tree.BatchReport{s.Batch}}
		if proposal := s.Proposal(); proposal != nil {
			report.Round = proposal.Round
			s.Part.SetPrices(proposal.Prices)
		}
		_ = book.Update(1, report, 0)
		if s.Orders = dealer.Orders(0, &book.Parts[0]); book.Parts[0].Round != nil {
			s.Floor = max(s.Floor, book.Parts[0].Round.Bound())
		}
	}
}

// Each heuristic runs alone, beside the ascent, which has no switch. It starts from the worst team and a weak bound.
func TestEachHeuristicNarrowsTheGapAndNeverPassesTheOptimum(t *testing.T) {
	const all = technique.LocalSearch | technique.Neighbourhoods | technique.Regions | technique.Kernels | technique.Probing |
		technique.Windows | technique.Interchange | technique.Cells
	const weakCuts = technique.Rounding | technique.ZeroHalfCuts | technique.GomoryCuts | technique.StrongBranching
	for key, one := range map[string]technique.Set{
		"local-search.team": technique.LocalSearch, "neighbourhoods.team": technique.Neighbourhoods, "regions.team": technique.Regions,
		"kernels.team": technique.Kernels, "probing.bound": technique.Probing, "ascent.bound": 0,
		"windows.team": technique.Windows, "interchange.team": technique.Interchange, "cells.cells": technique.Cells,
	} {
		narrowed := 0
		oracle.Check(t, 150, func(t *rapid.T) {
			draw := enginetest.Any
			if one == technique.Interchange {
				draw = enginetest.PlainCover
			}
			c := draw(t)
			p := part.New(c.Model, c.Numbered(c.Worst()), all&^one|weakCuts|technique.Restraint)
			s := &State{Part: p, Rng: rand.New(rand.NewPCG(1, 1))}
			if one&(technique.Neighbourhoods|technique.Kernels|technique.Probing) != 0 {
				for s.Relaxation = lptree.New(p, lptree.Config{Offer: s.Offer}); !s.RootReady(); {
					s.Relaxation.AdvanceRoot()
				}
			}
			portfolio, direct := NewPortfolio(s, newExhaustive), director(s)
			for step := 0; step < 300 && s.Floor < p.Best().Cost && (p.Best().Cost > c.Optimum() || one&^(technique.Probing|technique.Cells) == 0); step++ {
				before := s.Work
				portfolio.Run(Situation{Long: true, Leads: true, Busy: true, OutOfReach: true})
				if direct(); s.Work <= before || s.Floor > c.Optimum() || !p.Verify(p.Best()) {
					t.Fatalf("%s: team %+v and bound %d, where the optimum is %d", key, p.Best(), s.Floor, c.Optimum())
				}
				if step == 70 {
					portfolio.Release()
				}
			}
			narrowed += int(min(s.Tally[key], 1))
		})
		if narrowed < 10 {
			t.Fatalf("%s rose in only %d cases", key, narrowed)
		}
	}
}

// steady is a heuristic that gains the same with each step.
type steady struct {
	*State
	gain  int64
	ready bool
	steps int
}

func (h *steady) Ready(Situation) bool { return h.ready }
func (h *steady) Release()             {}

func (h *steady) Run() int64 {
	h.steps++
	h.Floor += h.gain
	return 1000
}

func TestTurnsFollowGainsAndAreNotSavedUp(t *testing.T) {
	s := &State{Part: &part.Shared{Unit: 1}}
	gaining, idle, late := &steady{State: s, gain: 1, ready: true}, &steady{State: s, ready: true}, &steady{State: s}
	p := &Portfolio{s, []entry{{Heuristic: gaining}, {Heuristic: idle}, {Heuristic: late}}}
	for step := range 1100 {
		late.ready = step >= 1000
		p.Run(Situation{})
	}
	if gaining.steps < 5*idle.steps || idle.steps < 50 || late.steps < 5 || late.steps > 20 {
		t.Errorf("steps: %d with gains, %d without, and %d for the one that was ready only for the last 100", gaining.steps, idle.steps, late.steps)
	}
}
