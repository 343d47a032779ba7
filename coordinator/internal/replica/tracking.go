package replica

import (
	"sync"
	"time"

	"github.com/hashicorp/raft"
)

// trackingTransport wraps Raft's transport to record two things that Raft does not expose. On a leader, it records when the
// last request that each peer accepted was sent, for Confirm. On a follower, it records the commit indexes that the leader
// announces, for Follows.
type trackingTransport struct {
	*raft.NetworkTransport
	requests chan raft.RPC

	mu           sync.Mutex
	acknowledged map[raft.ServerID]termTime // by peer: when the last request that it accepted was sent
	// The leader's announcements. latest is the newest. recent is sampled about once a second, and earlier is the sample
	// before it, so earlier is between one and two seconds old.
	latest, recent, earlier leaderCommit
}

// termTime is a time, with the Raft term that held then.
type termTime struct {
	term uint64
	at   time.Time
}

// leaderCommit is a commit index that the leader announced, and when it arrived. An index of 0 marks an announcement that
// may be out of date.
type leaderCommit struct {
	termTime
	index uint64
}

// newTrackingTransport wraps a transport. It starts a goroutine that inspects each incoming request and passes it on to
// Raft, until done is closed.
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

// AppendEntries sends entries or a heartbeat to a peer. If the peer answers in the same term, it records when the request
// was sent.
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

// followersSince counts the peers that have accepted a request of since.term that was sent at or after since.at.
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

// staleAfter is the age at which the leader's last announcement is no longer trusted. A leader announces its commit index
// twenty times a second, unless it is sending a snapshot or cannot reach the follower.
const staleAfter = 5 * time.Second

// noteCommit records the leader's commit index, if the request carries one.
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
		// The first request of a term, or after a silence, may be old: the leader resends it until it gets through.
		now.index = 0
	case c.latest.index == 0:
		c.earlier, c.recent = now, now
	case now.at.Sub(c.recent.at) > time.Second:
		c.earlier, c.recent = c.recent, now
	}
	c.latest = now
}

// recentCommits returns the leader's latest announcement and one from a second or two ago, or nil if the latest is not
// trusted. A follower has caught up if it has applied either. The latest alone would not do, because under load a follower
// is always a little behind it.
func (c *trackingTransport) recentCommits() []leaderCommit {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.latest.index == 0 || time.Since(c.latest.at) > staleAfter {
		return nil
	}
	return []leaderCommit{c.earlier, c.latest}
}
