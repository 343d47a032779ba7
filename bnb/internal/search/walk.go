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
	number int // of the part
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
	saved     lp.LP // nil if the other branch must start from the root
	objective float64
	fraction  float64 // of the y branched on; 0 if the fork teaches nothing
}

// mostSavedCells bounds the memory of one walk's forks.
const mostSavedCells = 16 << 20

// A rule says how to branch at a solved node. It may instead decide someone and pause.
type rule func(n *node, depth int) (choice, outcome)

func (w *walk) start(x *relaxation, subtree tree.Subtree) {
	w.relaxation, w.active, w.number = x, true, subtree.Part
	w.path = append(w.path[:0], subtree.Path...)
	w.forks = append(w.forks[:0], make([]fork, len(w.path))...)
	if w.top = slices.IndexFunc(w.path, func(s tree.Step) bool { return s.Pending }); w.top < 0 {
		w.top = len(w.path)
	}
	w.enter(nil, subtree.Bound)
}

// resume drops the branches that were given away, if the subtree is otherwise where the walk stands.
func (w *walk) resume(subtree tree.Subtree) bool {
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
	return tree.Subtree{Part: w.number, Path: w.path, Bound: w.node.bound}
}

// visit does one round of work on the node, and moves on when the node is finished.
func (w *walk) visit(choose rule) {
	outcome := w.relax(&w.node)
	if outcome != paused && w.origin.fraction > 0 {
		last := w.path[len(w.path)-1]
		w.observe(w.KindOf[last.Performer], last.Include, w.origin.fraction, min(w.node.Objective(), w.cutoff()+1)-w.origin.objective)
		w.origin.fraction = 0
	}
	if outcome == solved && !w.cut {
		if w.cut = true; w.cutting.due() && w.cutting.record(w.separate(&w.node, nodeCutDepth, false)) {
			return
		}
	}
	var c choice
	if outcome == solved {
		w.node.Compact(keptSlack)
		c, outcome = choose(&w.node, len(w.path))
	}
	if outcome == troubled {
		c, outcome = w.anyBranch()
	}
	switch outcome {
	case closed:
		w.scribe.closes(w.node.LP, w.path)
		w.backtrack()
	case solved:
		w.scribe.assumes(c, true)
		w.branch(c)
	default:
	}
}

// anyBranch picks a free performer without trusting the LP. With nobody free, the node is a team or nothing.
func (w *walk) anyBranch() (choice, outcome) {
	best, ranges := int32(-1), w.node.Ranges()[:w.Real()]
	for i, r := range ranges {
		if !r.Fixed() && (best < 0 || w.point.Y[i] > w.point.Y[best]) {
			best = int32(i)
		}
	}
	team := w.Team(func(i int32) int32 { return ranges[i].Lower })
	if best < 0 || w.part.CostOf(team) >= w.part.Best().Cost {
		w.offer(team)
		return choice{}, closed
	}
	return choice{best, (ranges[best].Lower + ranges[best].Upper - 1) / 2}, solved
}

func (w *walk) branch(c choice) {
	f, t := fork{objective: w.node.Objective()}, w.node.LP
	if fraction := w.point.Y[c.kind] - float64(c.count); fraction > 0 && fraction < 1 {
		f.fraction = fraction
	}
	if w.savedCells+t.Cells() <= mostSavedCells && !w.part.off.Has(technique.Snapshots) {
		// The copy is packed tighter, so the search goes on in that.
		f.saved, t = t, w.copyOf(t)
		w.savedCells += f.saved.Cells()
	}
	w.path = append(w.path, tree.Step{Performer: w.Members.Of(c.kind)[c.count], Include: true, Pending: true, Bound: w.node.bound})
	w.forks, w.node.LP = append(w.forks, f), nil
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

func (w *walk) unsave(k int) (t lp.LP) {
	if t, w.forks[k].saved = w.forks[k].saved, nil; t != nil {
		w.savedCells -= t.Cells()
	}
	return t
}

// enter moves to the node at the end of the path, from its parent's LP or else from the root's.
func (w *walk) enter(parent lp.LP, bound int64) {
	w.recycle(w.node.LP)
	steps := w.path
	w.origin, w.cut = fork{}, false
	if parent == nil {
		parent = w.copyOf(w.root.LP)
	} else {
		steps, w.origin = steps[len(steps)-1:], w.forks[len(steps)-1]
	}
	w.node = node{LP: parent, bound: max(bound, w.root.bound)}
	w.nodes++
	w.pool.Tick(cutLifetime)
	for _, step := range steps {
		if kind, rank := w.Place(step.Performer); !w.decide(&w.node, choice{kind, rank}, step.Include) {
			w.node.bound, w.origin.fraction = w.part.Best().Cost, 0 // closes it
		}
	}
}
