//go:build unix

package main

import (
	"fmt"
	"io"
	"net"
	"os"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/muster/muster/client"
)

// scene is three coordinators and two workers in mid-proof, with a client that waits for the answer.
type scene struct {
	*cluster
	crew    [2]*process
	waiting *process
	job     string
	before  client.Status
}

func (s *scene) startCrew() {
	for k := range s.crew {
		s.crew[k] = s.start("worker", "--threads=1")
	}
}

// play injects a fault into a cluster in mid-proof, and checks that no recorded progress is lost and that the optimum is right.
func play(c *cluster, fault func(s *scene)) {
	s, path := &scene{cluster: c}, generate(c.T, hard)
	s.startCrew()
	s.job, s.waiting = c.run("submit", path), c.start("submit", path, "--wait", "--json")
	eventually(c.T, "both workers have a subtree", func() bool { return c.status(s.job).Workers == 2 })
	s.before = c.underWay(s.job)
	fault(s)
	if after := c.status(s.job); after.Nodes < s.before.Nodes || after.LowerBound < s.before.LowerBound || *after.Objective > *s.before.Objective {
		c.Errorf("went from %+v to %+v", s.before, after)
	}
	sameOptimum(c.T, path, s.waiting.finish(c.T, 0))
}

// goesOn waits for new nodes, and logs how long they took to come.
func (s *scene) goesOn(since time.Time) {
	s.Helper()
	recorded := s.status(s.job).Nodes
	eventually(s.T, "work goes on", func() bool { status := s.status(s.job); return status.Nodes > recorded || status.Ended() })
	s.Logf("work went on after %.1f s", time.Since(since).Seconds())
}

func TestFaultLeaderKilled(t *testing.T) {
	play(startCluster(t, 3), func(s *scene) {
		s.coordinators[s.leader()].kill()
		s.goesOn(time.Now())
	})
}

func TestFaultEveryWorkerKilled(t *testing.T) {
	play(startCluster(t, 3), func(s *scene) {
		s.crew[0].kill()
		s.crew[1].kill()
		s.startCrew()
	})
}

func TestFaultEverythingKilled(t *testing.T) {
	play(startCluster(t, 3), func(s *scene) {
		for _, p := range append(s.crew[:], s.coordinators...) {
			p.kill()
		}
		s.startAll()
		s.startCrew()
	})
}

func TestFaultWorkerFrozenPastItsLease(t *testing.T) {
	play(startCluster(t, 3), func(s *scene) {
		for _, p := range s.crew {
			_ = p.Process.Signal(syscall.SIGSTOP)
		}
		eventually(t, "the leases expire", func() bool { return s.status(s.job).Workers == 0 })
		// The stale reports then meet subtrees that a third worker holds.
		s.start("worker", "--threads=1")
		s.goesOn(time.Now())
		for _, p := range s.crew {
			_ = p.Process.Signal(syscall.SIGCONT)
		}
	})
}

func TestFaultRollingRestart(t *testing.T) {
	play(startCluster(t, 3), func(s *scene) {
		logs := ""
		for k, p := range s.crew {
			_ = p.Process.Signal(syscall.SIGTERM)
			p.finish(t, 0)
			s.crew[k] = s.start("worker", "--threads=1")
		}
		for k, p := range s.coordinators {
			_ = p.Process.Signal(syscall.SIGTERM)
			p.finish(t, 0)
			logs += p.stderr.String()
			s.startCoordinator(k)
			s.awaitReady(k)
		}
		if !strings.Contains(logs, "leadership handed over") || strings.Contains(logs, "leases expired") {
			t.Error("a leader must hand over, and no lease may expire")
		}
	})
}

func TestFaultDisksLostOneByOne(t *testing.T) {
	play(startCluster(t, 3), func(s *scene) {
		s.run("pause", s.job)
		for k, p := range s.coordinators {
			p.kill()
			_ = os.RemoveAll(s.dirs[k])
			s.startCoordinator(k)
			s.awaitReady(k)
		}
		s.run("resume", s.job)
	})
}

func TestFaultExternalNATSRestarted(t *testing.T) {
	c, address := newCluster(t, 3), freeAddress()
	_, port, _ := strings.Cut(address, ":")
	broker := start(t, "nats-server", port)
	c.flags = []string{"MUSTER_NATS=nats://" + address}
	play(c.startAll(), func(s *scene) {
		broker.kill()
		since := time.Now()
		start(t, "nats-server", port)
		s.goesOn(since)
	})
}

// A proof by cores has no nodes: all its progress is in the bound.
func TestFaultsInAProofByCores(t *testing.T) {
	if !*slow {
		t.Skip("needs -slow")
	}
	c, path := startCluster(t, 3), generate(t, sparse)
	s := &scene{cluster: c}
	s.startCrew()
	job, bound := c.run("submit", path), 0.0
	look := func() client.Status {
		status := c.status(job)
		if status.LowerBound < bound {
			t.Fatalf("the bound fell from %v to %v", bound, status.LowerBound)
		}
		bound = status.LowerBound
		return status
	}
	eventually(t, "the gap is small", func() bool { status := look(); return status.Objective != nil && bound > 0.9**status.Objective })
	if !look().Active() {
		t.Fatal("the proof ended too soon")
	}
	s.crew[0].kill()
	c.coordinators[c.leader()].kill()
	eventually(t, "the job has ended", func() bool { return look().Ended() })
	sameOptimum(t, path, c.run("result", job, "--json"))
}

// The requests wait in the frozen leader's sockets, and race with the news that it was replaced.
func TestADeposedLeaderDoesNotAnswerFromWhatItKnew(t *testing.T) {
	t.Parallel()
	c := startCluster(t, 3)
	all := c.addresses
	for range 4 {
		c.addresses = all
		old := c.leader()
		var conns []net.Conn
		for range 100 {
			conn, err := net.Dial("tcp", all[old])
			if err != nil {
				t.Fatal(err)
			}
			defer conn.Close()
			fmt.Fprint(conn, "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n")
			_, _ = conn.Read(make([]byte, 1<<10))
			conns = append(conns, conn)
		}
		_ = c.coordinators[old].Process.Signal(syscall.SIGSTOP)
		c.addresses = slices.Delete(slices.Clone(all), old, old+1)
		job := c.run("submit", example, "--again")
		for k, conn := range conns {
			fmt.Fprintf(conn, "GET /v1/%s HTTP/1.0\r\nHost: localhost\r\n\r\n", []string{"jobs/" + job, "scale"}[k%2])
		}
		_ = c.coordinators[old].Process.Signal(syscall.SIGCONT)
		for _, conn := range conns {
			if answer, _ := io.ReadAll(conn); !regexp.MustCompile(`^HTTP/1.0 503|"state":"queued"|"desired_workers":1`).Match(answer) {
				t.Fatalf("got %s", answer)
			}
		}
		c.run("delete", job)
	}
}
