package worker

import (
	"context"
	"slices"
	"sync"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// shift is a holder's work on one lease, or one turn without a lease. In a pooled cluster the worker's other threads help with it.
type workItem struct {
	grant protocol.Grant // its first
	next  protocol.Lease // that goes on from the holder's last report
	ctx   context.Context
	end   context.CancelFunc

	mu   sync.Mutex
	pool *tree.Pool
}

// enter returns the shift for a grant. It is the last one only if the ledger has taken that one's report; any other begins
// with what the ledger has.
func (t *thread) enter(ctx context.Context, grant protocol.Grant) *workItem {
	if s := t.item; s != nil && grant.Lease.Fence != 0 && grant.Lease == s.next && grant.Pooled == s.grant.Pooled {
		s.with(func(p *tree.Pool) { p.Resume(grant.Subtree) })
		s.next = protocol.Lease{}
		return s
	}
	var subtrees []tree.Subtree
	if grant.Lease.Fence != 0 {
		subtrees = append(append(subtrees, grant.Subtree), grant.Lent...)
	}
	s, last := &workItem{grant: grant, pool: tree.NewPool(t.helpers(grant)+1, subtrees...)}, t.item
	if s.ctx, s.end = context.WithCancel(ctx); t.holder.Thread == 0 {
		t.first.Store(s)
	}
	if last != nil {
		last.end()
	}
	return s
}

func (t *thread) helpers(grant protocol.Grant) int {
	if !grant.Pooled {
		return 0
	}
	return len(t.threads) - 1
}

func (s *workItem) with(do func(*tree.Pool)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	do(s.pool)
}

// help shares in the first thread's shifts, for as long as the cluster is pooled.
func (t *thread) help(ctx context.Context) {
	if t.item != nil {
		t.item.end()
		t.item = nil
	}
	if s := t.first.Load(); s != nil && !s.grant.Pooled { // the first thread has not heard yet
		select {
		case <-s.ctx.Done():
		case <-time.After(time.Second):
		}
	}
	for s := t.first.Load(); s != nil && s.grant.Pooled && ctx.Err() == nil; s = t.first.Load() {
		if s.grant.Presolved != nil && !slices.Contains(t.declines.current(), s.grant.Job) {
			t.attempt(ctx, s.grant, &protocol.Sync{Job: s.grant.Job}, func() error { return t.assist(s) })
		} else {
			t.leave(&t.jobState)
			t.leave(&t.previous)
		}
		<-s.ctx.Done()
	}
}

func (t *thread) assist(s *workItem) error {
	if err := t.prepareSearcher(s.grant, true); err != nil {
		return err
	}
	t.searcher.Roam(s.grant.Subtree.Part)
	t.searcher.Lead(false, s.grant.Floor)
	defer s.with(func(p *tree.Pool) { p.Leave(t.holder.Thread) })
	t.trade(s, t.holder.Thread)
	t.work(s, t.holder.Thread, func() bool { return s.ctx.Err() == nil })
	return nil
}
