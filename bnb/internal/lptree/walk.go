package lptree

import (
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/tree"
)

// Walk is a depth-first search of one subtree, which includes a performer before it excludes it. While the walk is active,
// what is left of its subtree is the node at the end of its path, and the other branch of each pending step on that path.
// Several walks may share a relaxation. The zero Walk is inactive.
type Walk struct {
	Nodes       int64   // entered so far
	ClosedShare float64 // how much it has closed of the subtrees that it has started, each of which counts as 1

	x      *Relaxation
	active bool
	number int // of the part in its job
	path   []tree.Step
	forks  []fork // one for each step of the path
	top    int    // the depth at which the subtree began
	node   node
	cut    bool // whether the node has had its round of cuts
	origin fork // the node's parent, kept until the node's gain over it has gone into the pseudo-costs

	savedCells int // the size of the forks' saved LPs
	cutting    cutSchedule
}

// fork is a node as it was when it was branched on.
type fork struct {
	saved     lp.LP // nil if the other branch must start from the root's LP
	objective float64
	fraction  float64 // of the y that was branched on; 0 if the branch says nothing about pseudo-costs
}

// mostSavedCells bounds the memory of one walk's forks.
const mostSavedCells = 16 << 20

// A branchingRule chooses how to branch at a solved node. It may instead fix a performer, and then returns paused or closed.
type branchingRule func(n *node, depth int) (choice, outcome)

// Active reports whether some of the walk's subtree is left.
func (w *Walk) Active() bool { return w.active }

// Release abandons the subtree and frees the walk's LPs. It keeps the counts.
func (w *Walk) Release() { *w = Walk{Nodes: w.Nodes, ClosedShare: w.ClosedShare} }

// Start begins the search of a subtree. The relaxation's root must be ready.
func (w *Walk) Start(x *Relaxation, subtree tree.Subtree) {
	w.x, w.active, w.number = x, true, subtree.Part
	w.path = append(w.path[:0], subtree.Path...)
	w.forks = append(w.forks[:0], make([]fork, len(w.path))...)
	if w.top = slices.IndexFunc(w.path, func(s tree.Step) bool { return s.Pending }); w.top < 0 {
		w.top = len(w.path)
	}
	w.enter(nil, subtree.Bound)
}

// Resume reports whether the subtree is what the walk has left, except perhaps for pending branches that were given to other
// searchers. If so, the walk forgets those branches and can go on from where it is.
func (w *Walk) Resume(subtree tree.Subtree) bool {
	same := func(ours, theirs tree.Step) bool {
		return ours.Performer == theirs.Performer && ours.Include == theirs.Include && (ours.Pending || !theirs.Pending)
	}
	if !w.active || !slices.EqualFunc(w.path, subtree.Path, same) {
		return false
	}
	for k, step := range subtree.Path {
		if w.path[k].Pending = step.Pending; !step.Pending {
			w.x.recycle(w.unsave(k))
		}
	}
	return true
}

// Abandon lets go of the subtree.
func (w *Walk) Abandon() {
	for k := range w.forks {
		w.x.recycle(w.unsave(k))
	}
	w.active, w.path, w.forks = false, w.path[:0], w.forks[:0]
}

// Rest returns what is left of the subtree. Its path is the walk's own, and so changes with the next visit.
func (w *Walk) Rest() tree.Subtree {
	return tree.Subtree{Part: w.number, Path: w.path, Bound: w.node.bound}
}

// Visit does one round of work on the current node, and moves to the next node when this one is closed or branched on.
// It branches so as to keep the proof small.
func (w *Walk) Visit() { w.visit(w.x.branchReliably) }

// VisitBelow is Visit for a search that looks only for teams that cost less than the target.
func (w *Walk) VisitBelow(target int64) {
	w.x.target = target
	w.Visit()
	w.x.target = noTarget
}

// Dive is Visit, but branches so as to reach a team soon.
func (w *Walk) Dive() { w.visit(w.x.branchGreedily) }

func (w *Walk) visit(choose branchingRule) {
	outcome := w.x.relax(&w.node)
	if outcome != paused && w.origin.fraction > 0 {
		last := w.path[len(w.path)-1]
		w.x.observe(w.x.KindOf[last.Performer], last.Include, w.origin.fraction, min(w.node.Objective(), w.x.Cutoff()+1)-w.origin.objective)
		w.origin.fraction = 0
	}
	if outcome == solved && !w.cut {
		if w.cut = true; w.cutting.due() && w.cutting.record(w.x.separate(&w.node, nodeCutDepth, false)) {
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
		w.x.recordClosed(w.node.LP, w.path)
		w.backtrack()
	case solved:
		w.x.recordAssumed(c, true)
		w.branch(c)
	default:
	}
}

// anyBranch picks a free performer without trusting the LP. If nobody is free, the node is a single team, which is offered
// and closed.
func (w *Walk) anyBranch() (choice, outcome) {
	best, ranges := int32(-1), w.node.Ranges()[:w.x.Real()]
	for i, r := range ranges {
		if !r.Fixed() && (best < 0 || w.x.point.Y[i] > w.x.point.Y[best]) {
			best = int32(i)
		}
	}
	team := w.x.Team(func(i int32) int32 { return ranges[i].Lower })
	if best < 0 || w.x.part.CostOf(team) >= w.x.part.Best().Cost {
		w.x.offer(team)
		return choice{}, closed
	}
	return choice{best, (ranges[best].Lower + ranges[best].Upper - 1) / 2}, solved
}

func (w *Walk) branch(c choice) {
	f, t := fork{objective: w.node.Objective()}, w.node.LP
	if fraction := w.x.point.Y[c.kind] - float64(c.count); fraction > 0 && fraction < 1 {
		f.fraction = fraction
	}
	if w.savedCells+t.Cells() <= mostSavedCells && !w.x.part.Off.Has(technique.Snapshots) {
		// A copy lies tighter in memory than its source, so the search goes on in the copy and the source is saved.
		f.saved, t = t, w.x.copyOf(t)
		w.savedCells += f.saved.Cells()
	}
	w.path = append(w.path, tree.Step{Performer: w.x.Members.Of(c.kind)[c.count], Include: true, Pending: true, Bound: w.node.bound})
	w.forks, w.node.LP = append(w.forks, f), nil
	w.enter(t, w.node.bound)
}

// backtrack leaves a closed node for the other branch of the deepest pending step.
func (w *Walk) backtrack() {
	w.ClosedShare += math.Ldexp(1, w.top-len(w.path))
	for k := len(w.path) - 1; k >= 0; k-- {
		if step := &w.path[k]; step.Pending {
			step.Include, step.Pending = !step.Include, false
			w.path, w.forks = w.path[:k+1], w.forks[:k+1]
			w.enter(w.unsave(k), step.Bound)
			return
		}
	}
	w.Abandon()
}

// unsave takes the saved LP out of fork k. It returns nil if the fork has none.
func (w *Walk) unsave(k int) (t lp.LP) {
	if t, w.forks[k].saved = w.forks[k].saved, nil; t != nil {
		w.savedCells -= t.Cells()
	}
	return t
}

// enter moves to the node at the end of the path, from its parent's LP or else from the root's.
func (w *Walk) enter(parent lp.LP, bound int64) {
	w.x.recycle(w.node.LP)
	steps := w.path
	w.origin, w.cut = fork{}, false
	if parent == nil {
		parent = w.x.copyOf(w.x.root.LP)
	} else {
		steps, w.origin = steps[len(steps)-1:], w.forks[len(steps)-1]
	}
	w.node = node{LP: parent, bound: max(bound, w.x.root.bound)}
	w.Nodes++
	w.x.pool.Tick(cutLifetime)
	for _, step := range steps {
		if kind, rank := w.x.Place(step.Performer); !w.x.decide(&w.node, choice{kind, rank}, step.Include) {
			w.node.bound, w.origin.fraction = w.x.part.Best().Cost, 0 // the step contradicts the node, so this bound closes it
		}
	}
}
