package leader

import (
	"strings"
	"testing"

	"github.com/muster/muster/internal/protocol"
)

func newRelay() *pieceRelay {
	return &pieceRelay{byPiece: map[string]*relayedPiece{}, declined: map[[2]string]string{}}
}

func TestAWorkerGetsOnePieceForEachThread(t *testing.T) {
	relay, workers := newRelay(), []protocol.Heartbeat{{Worker: "a", Threads: 2}, {Worker: "b", Threads: 1}}
	workerOf := func(piece string) string {
		if e, _ := relay.assign(piece, "job", workers); e != nil {
			return e.worker
		}
		return "-"
	}
	if got := workerOf("1") + workerOf("2") + workerOf("3") + workerOf("4") + workerOf("1"); got != "aab-a" {
		t.Errorf("the pieces 1, 2, 3, 4 and 1 again go to %s", got)
	}
	if workers[1].Worker = "c"; workerOf("3") != "c" {
		t.Error("the piece of a lost worker did not go to the one that replaced it")
	}
}

func TestAFragmentIsPutTogetherFromRepeatedDeliveries(t *testing.T) {
	relay := newRelay()
	e, _ := relay.assign("piece", "job", []protocol.Heartbeat{{Worker: "a", Threads: 1}})
	one, two := protocol.Delivery{Chunk: []byte("one ")}, protocol.Delivery{Chunk: []byte("two")}
	last := protocol.Delivery{Fragment: protocol.Blob{protocol.HashOf(one.Chunk), protocol.HashOf(two.Chunk)}}
	for _, d := range []protocol.Delivery{one, two, one, last, two, last} {
		d.Ticket = e.ticket
		if _, err := relay.receive(d); err != nil {
			t.Fatal(err)
		}
	}
	if !e.hasEnded() || string(e.fragment) != "one two" || e.err != nil {
		t.Errorf("got %q, %v", e.fragment, e.err)
	}
}

func TestAPieceFailsOnlyOnceEveryWorkerHasDeclined(t *testing.T) {
	relay, workers := newRelay(), []protocol.Heartbeat{{Worker: "a", Threads: 1}, {Worker: "b", Threads: 1}}
	for _, w := range workers {
		e, err := relay.assign("piece", "job", workers)
		if err != nil || e.worker != w.Worker {
			t.Fatalf("got %+v, %v; want worker %s", e, err, w.Worker)
		}
		if _, err := relay.receive(protocol.Delivery{Ticket: e.ticket, Failure: "too large", Declined: true}); err != nil || e.err != nil {
			t.Fatal(err, e.err)
		}
		relay.forget("piece", e)
	}
	if _, err := relay.assign("piece", "job", workers); err == nil || !strings.Contains(err.Error(), "too large") {
		t.Errorf("got %v", err)
	}
}
