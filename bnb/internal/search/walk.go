package search

import (
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// walk is a depth-first search, include first. While it is active, what is left of its subtree is the
// node at the end of path and the other branch of each pending step.
type walk struct {
	*relaxation
	active bool
	part   int
	path   []tree.Step
	forks  []fork // one for each step
	node   node
	cut    bool // whether the node has had its round of cuts
	origin fork // the fork that led to the node, until the node has been measured against it

	nodes       int64
	closedShare float64 // of the subtrees taken, each counted as 1
	top         int     // depth at which the subtree began

	savedCells int
	cutting    cutSchedule
}

// fork is a node as it was when it was branched on.
type fork struct {
	saved     *lp.Tableau // nil if the other branch must start from the root
	objective float64
	y         float64 // of the performer branched on; 0 if the fork teaches nothing
}

// mostSavedCells bounds the memory of one walk's forks.
const mostSavedCells = 16 << 20

// A rule picks a performer to branch on at a solved node. It may instead decide someone and pause.
type rule func(n *node, depth int) (int32, outcome)

func (w *walk) start(x *relaxation, subtree tree.Subtree) {
	w.relaxation, w.active, w.part = x, true, subtree.Part
	w.path = append(w.path[:0], subtree.Path...)
	w.forks = append(w.forks[:0], make([]fork, len(w.path))...)
	if w.top = slices.IndexFunc(w.path, func(s tree.Step) bool { return s.Pending }); w.top < 0 {
		w.top = len(w.path)
	}
	w.enter(nil, subtree.Bound)
}

// narrow drops the branches that were given away, if the subtree is otherwise where the walk stands.
func (w *walk) narrow(subtree tree.Subtree) bool {
	same := func(ours, theirs tree.Step) bool {
		return ours.Performer == theirs.Performer && ours.Include == theirs.Include && (ours.Pending || !theirs.Pending)
	}
	if !w.active || !slices.EqualFunc(w.path, subtree.Path, same) {
		return false
	}
	for k, step := range subtree.Path {
		if w.path[k].Pending = step.Pending; !step.Pending {
			w.recycle(w.unsave(k))
		}
	}
	return true
}

func (w *walk) abandon() {
	for k := range w.forks {
		w.recycle(w.unsave(k))
	}
	w.active, w.path, w.forks = false, w.path[:0], w.forks[:0]
}

// rest returns what is left. It shares the walk's path.
func (w *walk) rest() tree.Subtree {
	return tree.Subtree{Part: w.part, Path: w.path, Bound: w.node.bound}
}

// visit does one round of work on the node, and moves on when the node is finished.
func (w *walk) visit(choose rule) {
	outcome := w.relax(&w.node)
	if outcome != paused && w.origin.y > 0 {
		last := w.path[len(w.path)-1]
		w.observe(last.Performer, last.Include, w.origin.y, min(w.node.Objective, w.cutoff()+1)-w.origin.objective)
		w.origin.y = 0
	}
	if outcome == solved && !w.cut {
		if w.cut = true; w.cutting.due() && w.cutting.record(w.separate(&w.node, nodeCutDepth, false)) {
			return
		}
	}
	i := int32(-1)
	if outcome == solved {
		w.node.Compact(keptSlack)
		i, outcome = choose(&w.node, len(w.path))
	}
	if outcome == troubled {
		i, outcome = w.anyBranch()
	}
	switch outcome {
	case closed:
		w.backtrack()
	case solved:
		w.branch(i)
	default:
	}
}

// anyBranch picks a free performer without the LP's advice. With nobody free, the node is a team or nothing.
func (w *walk) anyBranch() (int32, outcome) {
	best, team := int32(-1), []int32(nil)
	for i := range w.M() {
		switch w.node.States()[i] {
		case lp.In:
			team = append(team, i)
		case lp.Free:
			if best < 0 || w.node.Value(i) > w.node.Value(best) {
				best = i
			}
		case lp.Out:
		}
	}
	if best < 0 || w.CostOf(team) >= w.Best().Cost {
		w.offer(team)
		return best, closed
	}
	return best, solved
}

func (w *walk) branch(i int32) {
	f, t := fork{objective: w.node.Objective}, w.node.Tableau
	if y := t.Value(i); y > integrality && y < 1-integrality {
		f.y = y
	}
	if w.savedCells+t.Cells() <= mostSavedCells && !w.off.Has(technique.Snapshots) {
		// The copy is packed tighter, so the search goes on in that.
		f.saved, t = t, w.copyOf(t)
		w.savedCells += f.saved.Cells()
	}
	w.path = append(w.path, tree.Step{Performer: i, Include: true, Pending: true, Bound: w.node.bound})
	w.forks, w.node.Tableau = append(w.forks, f), nil
	w.enter(t, w.node.bound)
}

func (w *walk) backtrack() {
	w.closedShare += math.Ldexp(1, w.top-len(w.path))
	for k := len(w.path) - 1; k >= 0; k-- {
		if step := &w.path[k]; step.Pending {
			step.Include, step.Pending = !step.Include, false
			w.path, w.forks = w.path[:k+1], w.forks[:k+1]
			w.enter(w.unsave(k), step.Bound)
			return
		}
	}
	w.abandon()
}

func (w *walk) unsave(k int) (t *lp.Tableau) {
	if t, w.forks[k].saved = w.forks[k].saved, nil; t != nil {
		w.savedCells -= t.Cells()
	}
	return t
}

// enter moves to the node at the end of the path, from its parent's tableau or else from the root's.
func (w *walk) enter(parent *lp.Tableau, bound int64) {
	w.recycle(w.node.Tableau)
	steps := w.path
	w.origin, w.cut = fork{}, false
	if parent == nil {
		parent = w.copyOf(w.root.Tableau)
	} else {
		steps, w.origin = steps[len(steps)-1:], w.forks[len(steps)-1]
	}
	w.node = node{Tableau: parent, bound: max(bound, w.root.bound)}
	w.nodes++
	w.pool.Tick(cutLifetime)
	for _, step := range steps {
		if !w.fix(&w.node, step.Performer, stateOf(step.Include)) {
			w.node.bound, w.origin.y = w.Best().Cost, 0 // closes it
		}
	}
}

func stateOf(include bool) lp.State {
	if include {
		return lp.In
	}
	return lp.Out
}
