package coordinator

import (
	"bytes"
	"context"
	"crypto/rand"
	"flag"
	"io"
	"log/slog"
	"net"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/worker"
)

var slowKilobytes = flag.Int("slow-kb", 300, "the compressed size of the instance that crosses a slow link")

// proxy limits each direction of each connection. Like a home router it buffers without end.
type proxy struct {
	bitsPerSecond int
	delay         time.Duration
	cutAfter      int64         // bytes on one connection
	carried       *atomic.Int64 // bytes on all
}

// to returns the address of a proxy for the target.
func (p proxy) to(t *testing.T, target string) string {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for near, err := listener.Accept(); err == nil; near, err = listener.Accept() {
			if far, err := net.Dial("tcp", target); err != nil {
				_ = near.Close()
			} else {
				go p.carry(near, far)
				go p.carry(far, near)
			}
		}
	}()
	return listener.Addr().String()
}

func (p proxy) carry(from, to net.Conn) {
	type packet struct {
		data []byte
		due  time.Time
	}
	packets := make(chan packet, 1<<16)
	defer close(packets)
	go func() {
		defer to.Close()
		for packet := range packets {
			time.Sleep(time.Until(packet.due))
			_, _ = to.Write(packet.data) // the other direction notices
		}
	}()
	for free, source := time.Now(), io.LimitReader(from, p.cutAfter); ; {
		data := make([]byte, 1500)
		n, err := source.Read(data)
		if err != nil {
			return
		}
		p.carried.Add(int64(n))
		free = time.Now().Add(max(time.Until(free), 0) + time.Duration(8*n)*time.Second/time.Duration(p.bitsPerSecond))
		packets <- packet{data[:n], free.Add(p.delay)}
	}
}

// bulky returns an instance of about so many bytes, compressed. It is a row of knots that presolve cannot undo, so
// its presolved job is large too.
func bulky(size int) *problem.Instance {
	const perKnot = 1600
	in := &problem.Instance{}
	for seed := range uint64(size/perKnot + 1) {
		knot, first := must(problem.Shape{Performers: 20, Tasks: 30, Seed: seed}.Matrix(0.2)), len(in.Tasks)
		for range knot.Tasks {
			in.Tasks = append(in.Tasks, problem.Task{Name: rand.Text()})
		}
		for _, p := range knot.Performers {
			for k := range p.Tasks {
				p.Tasks[k] += first
			}
			p.Name = rand.Text()
			in.Performers = append(in.Performers, p)
		}
	}
	return in
}

// journal is a log that a test can read.
type journal struct {
	sync.Mutex
	bytes.Buffer
}

func (j *journal) Write(p []byte) (int, error) {
	j.Lock()
	defer j.Unlock()
	return j.Buffer.Write(p)
}

func (j *journal) has(text string) bool {
	j.Lock()
	defer j.Unlock()
	return strings.Contains(j.String(), text)
}

// runWorker runs a worker until the test ends, and returns its log.
func runWorker(t *testing.T, c worker.Config) *journal {
	log, done := &journal{}, make(chan error)
	ctx, cancel := context.WithCancel(context.Background())
	c.Log = slog.New(slog.NewTextHandler(log, nil))
	go func() { done <- worker.Run(ctx, c) }()
	t.Cleanup(func() {
		cancel()
		if err := <-done; err != nil || t.Failed() {
			t.Errorf("the worker ended with %v, and said:\n%s", err, log)
		}
	})
	return log
}

func behind(t *testing.T, p proxy, n *Node) *journal {
	return runWorker(t, worker.Config{NATS: []string{p.to(t, n.service.Listen.NATS().String())}, Threads: 2})
}

func TestAWorkerOnASlowLinkFinishesAJob(t *testing.T) {
	t.Parallel()
	n, in := startGroup(t, 1, func(c *Config) { c.LeaseTimeout = 0 }).leader(), bulky(1000**slowKilobytes)
	// It goes straight into the ledger, since the worker would find a large job that the leader has built in this same process.
	id, size := "job", 0
	blob := must(protocol.Put(must(n.service.Leading()), func(w io.Writer) error { return format.WriteInstance(w, in) }))
	must(n.service.Commit(t.Context(), ledger.Command{Submit: &ledger.Submit{ID: id, Spec: protocol.Spec{Instance: blob}}}))
	for _, hash := range blob {
		size += len(must(must(n.service.Leading()).Get(hash)))
	}
	if t.Logf("the instance has %d bytes", size); size < 1000**slowKilobytes {
		t.Fatal("that is too few")
	}
	link := proxy{500_000, 200 * time.Millisecond, 1 << 40, &atomic.Int64{}}
	log := behind(t, link, n)
	status := must(n.service.Status(t.Context(), id, time.Minute+time.Duration(*slowKilobytes)*time.Second/10))
	if status.Status != problem.Optimal || problem.Check(in, must(n.service.Result(t.Context(), id))) != nil {
		t.Fatalf("got %+v", status)
	}
	if expired := must(n.service.Leading()).Cluster().ExpiredLeases; expired > 0 || log.has("WARN") || link.carried.Load() < int64(size) {
		t.Errorf("%d leases expired and %d bytes crossed the link, or the worker complained", expired, link.carried.Load())
	}
}

func TestAWorkerThatCannotGetOnGivesItsLeaseBackAndSaysWhy(t *testing.T) {
	t.Parallel()
	n := startGroup(t, 1).leader()
	id := must(n.submit(bulky(200_000), client.Options{}))
	log := behind(t, proxy{1e9, 0, 100_000, &atomic.Int64{}}, n)
	const why = "do not get through"
	eventually(t, "the status says why", func() bool { s := n.now(id); return s.Workers == 0 && strings.Contains(s.Note, why) })
	if !log.has(why) {
		t.Error("the worker's log does not say why")
	}
	withWorker(t, n, 1)
	if status := must(n.service.Status(t.Context(), id, time.Minute)); status.Status != problem.Optimal {
		t.Errorf("got %+v", status)
	}
}
