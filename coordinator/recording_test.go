package coordinator

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

// recording is the tree of a real search, with what each node took.
type recording struct {
	root            *fork
	setUp, takeOver time.Duration // for a worker's first subtree, and for each
}

// fork is a node. It has both children or none, and may be in a tree many times.
type fork struct {
	own, total time.Duration
	child      [2]*fork // with the performer included, and excluded
}

func side(step tree.Step) int {
	if step.Include {
		return 0
	}
	return 1
}

// record proves an instance of one part.
func record(in *problem.Instance) (r recording) {
	prepare := func(off ...string) *bnb.Presolved {
		var settings bnb.Settings
		must(0, settings.Off.Add(off...))
		return must(must(bnb.NewJob(in)).Prepare(context.Background(), settings))
	}
	presolved := prepare("probing", "restarts")
	searcher := presolved.NewSearcher(0)
	var sample []tree.Subtree
	r.root = &fork{}
	for searcher.Take(tree.Subtree{}); searcher.Busy(); {
		path, at := searcher.Report().Rest.Path, r.root
		for _, step := range path {
			if at.child[0] == nil {
				at.child = [2]*fork{{}, {}}
			}
			at = at.child[side(step)]
		}
		if at.own == 0 && len(sample) < 300 && rand.IntN(20) == 0 {
			sample = append(sample, tree.Subtree{Path: path})
		}
		at.own += timed(func() { searcher.Run(1) })
	}
	r.root.sum()

	// A newcomer has the root's cuts, and a team that leaves it something to prove.
	newcomer, warm := prepare("probing", "local-search", "neighbourhoods"), &bytes.Buffer{}
	must(0, errors.Join(presolved.EncodeWarm(warm, 0), newcomer.DecodeWarm(warm, 0)))
	newcomer.Offer(searcher.Report().Team)
	searcher = newcomer.NewSearcher(1)
	firstNode := func(s tree.Subtree) time.Duration {
		searcher.Roam(0)
		searcher.Take(s)
		return timed(func() {
			for nodes := int64(0); nodes < 2 && searcher.Busy(); nodes += searcher.Report().Nodes {
				searcher.Run(1)
			}
		})
	}
	r.setUp = firstNode(tree.Subtree{})
	for _, s := range sample {
		r.takeOver += firstNode(s) / time.Duration(len(sample))
	}
	return r
}

func timed(do func()) time.Duration {
	start := time.Now()
	do()
	return time.Since(start)
}

func (f *fork) sum() time.Duration {
	if f.total = f.own; f.child[0] != nil {
		f.total += f.child[0].sum() + f.child[1].sum()
	}
	return f.total
}

func (f *fork) all(into []*fork) []*fork {
	if into = append(into, f); f.child[0] != nil {
		return f.child[1].all(f.child[0].all(into))
	}
	return into
}

// grown returns a tree of about the given length, by grafting one of the recording's larger subtrees on each leaf.
// Nodes so cost what they did, and branches stay as uneven.
func (r recording) grown(length time.Duration) recording {
	grafts, rng := r.root.all(nil), rand.New(rand.NewPCG(1, 0))
	each := length / time.Duration(len(grafts)/2+1)
	slices.SortFunc(grafts, func(a, b *fork) int { return cmp.Compare(b.total, a.total) })
	count, sum := 1, grafts[0].total
	for ; count < len(grafts) && sum > each*time.Duration(count); count++ {
		sum += grafts[count].total
	}
	var graft func(*fork) *fork
	graft = func(f *fork) *fork {
		if f.child[0] == nil {
			return grafts[rng.IntN(count)]
		}
		in, out := graft(f.child[0]), graft(f.child[1])
		return &fork{f.own, f.own + in.total + out.total, [2]*fork{in, out}}
	}
	r.root = graft(r.root)
	return r
}

// replay is a depth-first search of a recording.
type replay struct {
	path  []tree.Step
	forks []*fork       // from the root to the node at the end of the path; none when nothing is left
	spent time.Duration // on that node
}

// take reports whether the subtree is a new one, and not the last with fewer branches.
func (p *replay) take(root *fork, s tree.Subtree) (isNew bool) {
	isNew = p.forks == nil || !slices.EqualFunc(p.path, s.Path, func(a, b tree.Step) bool { return a.Include == b.Include })
	if p.path = slices.Clone(s.Path); isNew {
		p.forks, p.spent = []*fork{root}, 0
		for k, step := range p.path {
			p.forks = append(p.forks, p.forks[k].child[side(step)])
		}
	}
	return isNew
}

func (p *replay) left() time.Duration {
	left := p.forks[len(p.path)].total - p.spent
	for k, step := range p.path {
		if step.Pending {
			left += p.forks[k].child[1].total
		}
	}
	return left
}

func (p *replay) run(length time.Duration) {
	for p.spent += length; p.forks != nil; {
		switch at := p.forks[len(p.path)]; {
		case p.spent >= at.total:
			p.spent -= at.total
			p.backtrack()
		case p.spent >= at.own:
			p.spent -= at.own
			p.path, p.forks = append(p.path, tree.Step{Performer: int32(len(p.path)), Include: true, Pending: true}), append(p.forks, at.child[0])
		default:
			return
		}
	}
}

func (p *replay) backtrack() {
	for k, step := range slices.Backward(p.path) {
		if step.Pending {
			p.path, p.forks = append(p.path[:k], tree.Step{Performer: step.Performer}), append(p.forks[:k+1], p.forks[k].child[1])
			return
		}
	}
	p.path, p.forks = nil, nil
}
