package replica

import (
	"sync"
	"time"

	"github.com/hashicorp/raft"
)

// trackingTransport is Raft's transport, with notes on two things that Raft does not tell: when a leader sent what a peer has
// answered, and how much the leader that a follower hears has committed.
type trackingTransport struct {
	*raft.NetworkTransport
	requests chan raft.RPC

	mu           sync.Mutex
	acknowledged map[raft.ServerID]termTime // by peer: the sending of the last request that it accepted
	// What the leader had committed: by its last word, and by two earlier ones that are a second apart.
	latest, recent, earlier leaderCommit
}

type termTime struct {
	term uint64
	at   time.Time
}

type leaderCommit struct {
	termTime
	index uint64
}

// newTrackingTransport passes requests on to Raft until done is closed.
func newTrackingTransport(transport *raft.NetworkTransport, done <-chan struct{}) *trackingTransport {
	c := &trackingTransport{NetworkTransport: transport, requests: make(chan raft.RPC), acknowledged: map[raft.ServerID]termTime{}}
	go func() {
		for {
			select {
			case <-done:
				return
			case rpc := <-transport.Consumer():
				c.noteCommit(rpc)
				select {
				case <-done:
				case c.requests <- rpc:
				}
			}
		}
	}()
	return c
}

// Consumer is part of raft.Transport.
func (c *trackingTransport) Consumer() <-chan raft.RPC { return c.requests }

// AppendEntries is part of raft.Transport. Heartbeats go through it.
func (c *trackingTransport) AppendEntries(id raft.ServerID, target raft.ServerAddress, request *raft.AppendEntriesRequest, answer *raft.AppendEntriesResponse) error {
	sent := termTime{request.Term, time.Now()}
	err := c.NetworkTransport.AppendEntries(id, target, request, answer)
	c.mu.Lock()
	defer c.mu.Unlock()
	if err == nil && answer.Term == request.Term && sent.at.After(c.acknowledged[id].at) {
		c.acknowledged[id] = sent
	}
	return err
}

// followersSince counts the peers that were still in the moment's term after it.
func (c *trackingTransport) followersSince(since termTime) (count int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, m := range c.acknowledged {
		if m.term == since.term && !m.at.Before(since.at) {
			count++
		}
	}
	return count
}

// A leader speaks of its commits twenty times a second, unless it is sending a snapshot or cannot get through.
const staleAfter = 5 * time.Second

func (c *trackingTransport) noteCommit(rpc raft.RPC) {
	request, ok := rpc.Command.(*raft.AppendEntriesRequest)
	c.mu.Lock()
	defer c.mu.Unlock()
	if !ok || request.LeaderCommitIndex == 0 || request.Term < c.latest.term {
		return
	}
	now := leaderCommit{termTime{request.Term, time.Now()}, request.LeaderCommitIndex}
	switch {
	case now.term != c.latest.term || now.at.Sub(c.latest.at) > staleAfter:
		now.index = 0 // the first word may be old, since the leader repeats it until it gets through
	case c.latest.index == 0:
		c.earlier, c.recent = now, now
	case now.at.Sub(c.recent.at) > time.Second:
		c.earlier, c.recent = c.recent, now
	}
	c.latest = now
}

// recentCommits returns commits of which a follower that has caught up has applied one. Under load it never has the latest.
func (c *trackingTransport) recentCommits() []leaderCommit {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.latest.index == 0 || time.Since(c.latest.at) > staleAfter {
		return nil
	}
	return []leaderCommit{c.earlier, c.latest}
}
