package tree

import (
	"errors"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

// enumerator is a Searcher that visits every leaf of its subtree, one step for each unit of work. It has no bounds.
type enumerator struct {
	costs  []int64 // by leaf
	visits []int   // by leaf; all the enumerators of a test share it
	best   Team
	rest   *Subtree
}

func (e *enumerator) Take(s Subtree) { e.rest = &s }
func (e *enumerator) Roam(int)       { e.rest = nil }
func (e *enumerator) Report() Report { return Report{Rest: e.rest, Team: e.best} }

func (e *enumerator) Run(work int64) {
	for ; work > 0 && e.rest != nil; work-- {
		path := slices.Clone(e.rest.Path)
		if len(path) < performers {
			e.rest = &Subtree{Path: append(path, Step{Performer: int32(len(path)), Include: true, Pending: true})}
			continue
		}
		leaf := 0
		e.rest = nil
		for k, step := range path {
			if step.Include {
				leaf |= 1 << step.Performer
			}
			if step.Pending { // the deepest pending branch is searched next
				e.rest = &Subtree{Path: append(path[:k:k], Step{Performer: step.Performer, Include: !step.Include})}
			}
		}
		if e.visits[leaf]++; e.costs[leaf] < e.best.Cost {
			e.best = Team{Cost: e.costs[leaf], Bits: []byte{byte(leaf)}}
		}
	}
}

// newBook returns a book of one part, whose whole tree is open.
func newBook(cost, bound int64) *Book {
	return &Book{Parts: []Part{{Best: Team{Cost: cost}, Open: []Subtree{{Bound: bound}}, Size: 1}}}
}

// Holders take turns. In a turn, the threads of a holder's pool search and trade in a random order. Then the holder reports,
// and sometimes hands its lease back.
func TestPoolsAndABookSearchEveryLeafOnce(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		const firstCost, threads = 100, 3
		costs, visits := rapid.SliceOfN(rapid.Int64Range(1, firstCost), leaves, leaves).Draw(t, "costs"), make([]int, leaves)
		book := newBook(firstCost, 0)
		var (
			pools  [2]*Pool
			leases [2]uint64
			loops  [2][threads]Loop
			last   Summary
		)
		for turn := uint64(1); !book.Done(); turn++ {
			h := turn % 2
			if _, held := book.Leased(leases[h]); !held {
				subtree, open := book.Take(turn)
				if !open {
					continue
				}
				leases[h], pools[h] = turn, NewPool(threads, subtree)
				for k := range threads {
					searcher := &enumerator{costs: costs, visits: visits, best: book.Parts[0].Best}
					loops[h][k] = Loop{Searcher: searcher, Slice: 2, Trade: func(r Report) *Subtree { return pools[h].Trade(k, r) }}
				}
			}
			loops[h][0].Begin(0, pools[h].Own())
			if rapid.Bool().Draw(t, "called to split") {
				pools[h].Want()
			}
			for _, k := range append(rapid.SliceOf(rapid.IntRange(0, threads-1)).Draw(t, "order"), 1, 2, 0) {
				loops[h][k].Run(func() bool { return false })
			}
			if err := book.Update(leases[h], pools[h].Report(), rapid.IntRange(0, 2).Draw(t, "idle")); err != nil {
				t.Fatal(err)
			}
			if lease, held := book.Leased(leases[h]); held {
				pools[h].Resume(lease.Subtree)
			}
			if rapid.IntRange(0, 4).Draw(t, "hands back") == 4 {
				book.Release(leases[h])
			}

			sum, tight := book.Summary(), book.Tighten()
			if sum.Bound > slices.Min(costs) || sum.Explored < last.Explored || tight.Cost != sum.Cost || tight.Bound != sum.Bound {
				t.Fatalf("%+v follows %+v, and tightens to %+v", sum, last, tight)
			}
			last = sum
		}
		if slices.Min(visits) != 1 || slices.Max(visits) != 1 {
			t.Fatalf("the leaves were visited %v times", visits)
		}
		if want := (Summary{Cost: slices.Min(costs), Bound: slices.Min(costs), Explored: 1}); last != want {
			t.Fatalf("got %+v, want %+v", last, want)
		}
	})
}

func TestARefusedReportClosesNothingButItsTeamCounts(t *testing.T) {
	book := newBook(10, 5)
	book.Parts[0].Open[0].Path = []Step{{Include: true}}
	book.Take(1)
	if err := book.Update(2, Report{Team: Team{Cost: 9, Bits: []byte{1}}}, 0); !errors.Is(err, ErrNoLease) {
		t.Errorf("an unknown lease gives %v", err)
	}
	if err := book.Update(1, Report{Rest: &Subtree{}, Team: Team{Cost: 8, Bits: []byte{1}}}, 0); !errors.Is(err, ErrOutside) {
		t.Errorf("the whole tree, as the rest of half of it, gives %v", err)
	}
	if got, want := book.Summary(), (Summary{Cost: 8, Bound: 5, Explored: 0.5}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestARestartLosesNoTeamAndNoBound(t *testing.T) {
	for name, c := range map[string]struct {
		after int
		cost  int64  // of the new part's team; the chosen performers cost 3, and the book's team 10
		path  []Step // of what is left of the old part
		taken bool
	}{
		"taken":                  {after: 1, cost: 7, taken: true},
		"after another restart":  {after: 2, cost: 7},
		"with a worse team":      {after: 1, cost: 8},
		"with half of it closed": {after: 1, cost: 7, path: []Step{{Include: true}}},
	} {
		book := newBook(10, 6)
		book.Parts[0].Open[0].Path = c.path
		subtree, _ := book.Take(1)
		before := book.Summary()
		restart := &Restart{After: c.after, Chosen: Team{Cost: 3}, Parts: []Part{{Best: Team{Part: 1, Cost: c.cost}, Open: []Subtree{{Part: 1}}, Size: 1}}}
		if err := book.Update(1, Report{Rest: &subtree, Team: Team{Cost: 10}, Restart: restart}, 0); err != nil {
			t.Fatal(err)
		}
		if _, held := book.Leased(1); held == c.taken || (book.Restarts == 1) != c.taken || book.Summary() != before {
			t.Errorf("%s: %d restarts, and %+v after %+v", name, book.Restarts, book.Summary(), before)
		}
	}
}

// The ledger replays old logs under this rule, so these cases must hold in every release.
func TestTheStopRule(t *testing.T) {
	for _, c := range []struct {
		rule        StopRule
		cost, bound int64
		met         bool
	}{
		{StopRule{}, 40, 40, true},
		{StopRule{}, 40, 39, false},
		{StopRule{Gap: 0.05}, 40, 38, true},
		{StopRule{Gap: 0.05}, 40, 37, false},
		{StopRule{Target: new(int64(30))}, 30, 0, true},
		{StopRule{Target: new(int64(30))}, 40, 31, true},
		{StopRule{Target: new(int64(30)), Gap: 0.5}, 31, 30, false},
	} {
		if c.rule.Met(Summary{Cost: c.cost, Bound: c.bound}) != c.met {
			t.Errorf("wrong for %+v", c)
		}
	}
}

func TestALongHistoryKeepsItsFirstAndLastMark(t *testing.T) {
	var h History
	for k := range int64(1000) {
		sum := Summary{Cost: 2000 - k, Bound: k}
		h = h.Add(2*k, sum).Add(2*k+1, sum) // the second changes nothing
	}
	if len(h) != 128 || h[0] != (Mark{0, 2000, 0}) || h[127] != (Mark{1998, 1001, 999}) {
		t.Errorf("got %v", h)
	}
}
