package ledger

import (
	"fmt"
	"math/big"
	"slices"
	"sync"

	"github.com/muster/muster/internal/tree"
)

const mostPerformers = 13 // the audit has a bit for each subset of them

// audit holds a job to the ledger's invariants. It has a bit for each leaf of each part's tree.
type audit struct {
	parts    []partAudit
	last     *tree.Summary
	restarts int
}

type partAudit struct {
	all, left *big.Int
	// cleared holds, by cost, the leaves in which some search has really ruled out any team that costs less.
	cleared map[int64]*big.Int
}

// includes has, by performer, the leaves that have it.
var includes = sync.OnceValue(func() (all []*big.Int) {
	for i := range mostPerformers {
		leaves := new(big.Int)
		for leaf := range 1 << mostPerformers {
			leaves.SetBit(leaves, leaf, uint(leaf>>i&1))
		}
		all = append(all, leaves)
	}
	return all
})

// newPartAudit begins with a part that has just been added to the book.
func newPartAudit(part tree.Part) partAudit {
	p := partAudit{all: new(big.Int), cleared: map[int64]*big.Int{}}
	p.all.Lsh(big.NewInt(1), 1<<mostPerformers).Sub(p.all, big.NewInt(1))
	p.left = p.all
	for _, s := range part.Open {
		p.clear(s.Bound, p.all)
	}
	return p
}

func (p *partAudit) clear(cost int64, leaves *big.Int) {
	if p.cleared[cost] == nil {
		p.cleared[cost] = new(big.Int)
	}
	p.cleared[cost].Or(p.cleared[cost], leaves)
}

// leaves returns those of a subtree, and passes those of each of its nodes to visit.
func (p *partAudit) leaves(s tree.Subtree, visit func(bound int64, leaves *big.Int)) *big.Int {
	node, all := p.all, new(big.Int)
	for _, step := range s.Path {
		taken, other := new(big.Int).And(node, includes()[step.Performer]), new(big.Int).AndNot(node, includes()[step.Performer])
		if !step.Include {
			taken, other = other, taken
		}
		if node = taken; step.Pending {
			visit(step.Bound, other)
			all.Or(all, other)
		}
	}
	visit(s.Bound, node)
	return all.Or(all, node)
}

func ignore(int64, *big.Int) {}

func (a *audit) searched(taken *tree.Subtree, report tree.Report) {
	p, done := &a.parts[report.Team.Part], new(big.Int)
	if taken != nil {
		done = p.leaves(*taken, ignore)
	}
	if report.Rest != nil {
		done.AndNot(done, p.leaves(*report.Rest, p.clear))
	}
	p.clear(report.Team.Cost, done)
	p.clear(report.Floor, p.all)
}

func (a *audit) check(job *Job) error {
	if job.Book == nil {
		return nil
	}
	sum := job.Book.Summary()
	if a.last != nil && (sum.Cost > a.last.Cost || sum.Bound < a.last.Bound || sum.Explored < a.last.Explored-1e-9) {
		return fmt.Errorf("%s went from %+v to %+v", job.ID, *a.last, sum)
	}
	a.last = &sum
	for _, part := range job.Book.Parts[len(a.parts):] {
		a.parts = append(a.parts, newPartAudit(part))
	}
	for k, part := range job.Book.Parts {
		subtrees := part.Open[:len(part.Open):len(part.Open)]
		for x, lease := range job.Book.Leases {
			if len(job.Holds) != len(job.Book.Leases) || job.Holds[x].Fence != lease.ID {
				return fmt.Errorf("the holds of %s are not its leases", job.ID)
			}
			if lease.Subtree.Part == k {
				subtrees = slices.AppendSeq(subtrees, lease.All())
			}
		}
		// A restart closes its part for the new ones. That it keeps the optimum shows at the end, against brute force.
		if len(job.Restarts) > a.restarts {
			a.parts[k].clear(part.Floor, a.parts[k].all)
		}
		if part.Round != nil { // that the cells' bound is true also shows at the end
			a.parts[k].clear(part.Round.Bound(), a.parts[k].all)
		}
		a.parts[k].clear(job.Book.Floor-sum.Cost+part.Best.Cost, a.parts[k].all) // no part can gain more than the whole
		if err := a.parts[k].check(subtrees, part.Best.Cost); err != nil {
			return fmt.Errorf("%s: %w", job.ID, err)
		}
	}
	a.restarts = len(job.Restarts)
	return nil
}

// check demands that the subtrees and what is rightly closed partition the tree.
func (p *partAudit) check(subtrees []tree.Subtree, best int64) error {
	left := new(big.Int)
	for _, s := range subtrees {
		leaves := p.leaves(s, ignore)
		if new(big.Int).And(left, leaves).Sign() != 0 || new(big.Int).AndNot(leaves, p.left).Sign() != 0 {
			return fmt.Errorf("the subtree %+v overlaps another, or what was closed", s)
		}
		left.Or(left, leaves)
	}
	closed := new(big.Int).AndNot(p.left, left)
	for cost, leaves := range p.cleared {
		if cost >= best {
			closed.AndNot(closed, leaves)
		}
	}
	if p.left = left; closed.Sign() != 0 {
		return fmt.Errorf("leaf %b was closed, and nobody has searched it for a team below %d", closed.TrailingZeroBits(), best)
	}
	return nil
}
