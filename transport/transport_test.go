package transport

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"math/rand/v2"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/protocol"
)

const echo Call[string, string] = "test.echo"

var silent = slog.New(slog.DiscardHandler)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// start starts a server on a free port of loopback, and returns the leader's connection to it and the server's URL.
func start(t *testing.T, keys access.Keys) (leader *Conn, url string) {
	s := must(StartServer(access.Address{Host: "127.0.0.1", Port: server.RANDOM_PORT - 1}, nil, keys, silent)) // NATS has the next port
	t.Cleanup(s.Close)
	leader = must(s.Connect())
	t.Cleanup(leader.Close)
	return leader, s.server.ClientURL()
}

// connected returns a leader's connection and a worker's.
func connected(t *testing.T) (leader, worker *Conn) {
	leader, url := start(t, access.Keys{})
	worker = must(Dial([]string{url}, access.Keys{}, silent))
	t.Cleanup(worker.Close)
	return leader, worker
}

func TestACallIsRepeatedUntilItIsAnswered(t *testing.T) {
	t.Parallel()
	leader, worker := connected(t)
	var attempts atomic.Int64
	must(leader.Subscribe(string(echo), func(m *nats.Msg) {
		switch attempts.Add(1) {
		case 1: // lost
		case 2:
			_ = m.Respond(encode(nil, fmt.Errorf("an election: %w", ErrRetry)))
		case 3:
			_ = m.Respond([]byte(`{"version":1,"body":"from an older leader"}`))
		default:
			_ = m.Respond(m.Data)
		}
	}))
	if got, err := echo.Ask(t.Context(), worker, "hello"); got != "hello" || err != nil || attempts.Load() != 4 {
		t.Errorf("got %q, %v after %d attempts", got, err, attempts.Load())
	}
}

func TestACallWithoutALeaderEndsWithItsContext(t *testing.T) {
	_, worker := connected(t)
	ctx, cancel := context.WithCancel(t.Context())
	go cancel()
	if _, err := echo.Ask(ctx, worker, "hello"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAHandlersErrorOrPanicReachesTheCaller(t *testing.T) {
	leader, worker := connected(t)
	must(echo.Serve(leader, func(request string) (string, error) {
		if request == "a panic" {
			panic(request)
		}
		return "", errors.New(request)
	}))
	for _, request := range []string{"a panic", "an error"} {
		if _, err := echo.Ask(t.Context(), worker, request); err == nil || !strings.HasSuffix(err.Error(), request) {
			t.Errorf("%s gives %v", request, err)
		}
	}
}

func TestTheVersionIsReadWhateverTheBody(t *testing.T) {
	for text, want := range map[string]error{
		`{"version":1,"body":[1]}`:                                 errOlder,
		fmt.Sprintf(`{"version":%d,"body":"a"}`, protocol.Version): nil,
		`{"version":99,"body":[1]}`:                                ErrVersion,
		`no JSON`:                                                  ErrVersion,
	} {
		if _, err := decode[string]([]byte(text)); !errors.Is(err, want) {
			t.Errorf("%s gives %v, want %v", text, err, want)
		}
	}
}

func TestABroadcastReachesOthersButNotItsSender(t *testing.T) {
	leader, worker := connected(t)
	heard := make(chan string, 2)
	must(Teams.Subscribe(worker, func(news protocol.TeamNews) { heard <- news.Job }))
	Teams.Publish(worker, protocol.TeamNews{Job: "its own"})
	must(0, worker.Flush())
	Teams.Publish(leader, protocol.TeamNews{Job: "another's"})
	if job := <-heard; job != "another's" {
		t.Errorf("the worker heard %s", job)
	}
}

func noise(size int) []byte {
	data := make([]byte, size)
	must(rand.NewChaCha8([32]byte{}).Read(data))
	return data
}

func TestABlobTravelsInChunks(t *testing.T) {
	leader, worker := connected(t)
	var stored sync.Map
	must(PutChunk.Serve(leader, func(chunk []byte) (struct{}, error) {
		stored.Store(protocol.HashOf(chunk), chunk)
		return struct{}{}, nil
	}))
	must(GetChunk.Serve(leader, func(hash protocol.Hash) ([]byte, error) {
		chunk, _ := stored.Load(hash)
		return chunk.([]byte), nil
	}))
	store, want := Chunks{t.Context(), worker}, noise(1<<20)
	blob := must(protocol.Put(store, func(w io.Writer) error {
		_, err := w.Write(want)
		return err
	}))
	if got := must(io.ReadAll(must(protocol.Open(store, blob)))); !bytes.Equal(got, want) {
		t.Error("the blob has changed on its way")
	}
	for _, hash := range blob {
		if size := len(must(store.Get(hash))); size > protocol.LargestChunk {
			t.Errorf("a chunk has %d bytes", size)
		}
	}
}

func TestAFragmentsChunksComeBeforeTheirList(t *testing.T) {
	leader, worker := connected(t)
	var arrived sync.Map
	must(Deliveries.Serve(leader, func(d protocol.Delivery) (struct{}, error) {
		if d.Chunk != nil {
			arrived.Store(protocol.HashOf(d.Chunk), true)
		} else if len(d.Fragment) < 2 {
			t.Errorf("the last delivery lists %v", d.Fragment)
		}
		for _, hash := range d.Fragment {
			if _, has := arrived.Load(hash); !has {
				t.Errorf("chunk %s has not come", hash)
			}
		}
		if d.Ticket != "ticket" {
			t.Errorf("a delivery has the ticket %q", d.Ticket)
		}
		return struct{}{}, nil
	}))
	must(0, Deliver(t.Context(), worker, protocol.Delivery{Ticket: "ticket"}, noise(3*firstChunk)))
}

func TestOnlyTheClustersAndTheWorkersTokensAreAdmitted(t *testing.T) {
	keys := access.Keys{Token: "the token of this test's cluster"}
	_, url := start(t, keys)
	for token, admitted := range map[string]bool{keys.Token: true, keys.TokenFor(access.Worker): true, keys.TokenFor(access.Submit): false, "": false} {
		conn, err := nats.Connect(url, nats.Token(token))
		if conn.Close(); (err == nil) != admitted {
			t.Errorf("the token %q gives %v", token, err)
		}
	}
}

func TestAWorkerCannotServeInTheLeadersPlace(t *testing.T) {
	keys := access.Keys{Token: "the token of this test's cluster"}
	_, url := start(t, keys)
	worker := must(nats.Connect(url, nats.Token(keys.TokenFor(access.Worker)), nats.PermissionErrOnSubscribe(true), nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {})))
	defer worker.Close()
	if _, err := must(worker.SubscribeSync(string(Sync))).NextMsg(time.Minute); !errors.Is(err, nats.ErrPermissionViolation) {
		t.Errorf("subscribing to syncs gives %v", err)
	}
}

func TestABadURLIsRefusedWithoutItsPassword(t *testing.T) {
	if _, err := Dial([]string{"nats://user:secret@127.0.0.1:port"}, access.Keys{}, silent); err == nil || strings.Contains(err.Error(), "secret") {
		t.Errorf("got %v", err)
	}
}
