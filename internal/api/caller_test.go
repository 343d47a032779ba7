package api

import (
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"syscall"
	"testing"

	"github.com/muster/muster/internal/access"
)

// The README's three commands may be pasted at once, so the first call can come before the coordinator listens.
func TestTheFirstCallWaitsForACoordinatorThatIsStarting(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, "7") }))
	defer server.Close()
	caller, dials := NewCaller(access.Servers{}, access.Keys{}), 0
	caller.servers = []string{server.Listener.Addr().String()}
	caller.http.Transport = &http.Transport{DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
		if dials++; dials == 1 {
			return nil, &net.OpError{Op: "dial", Err: syscall.ECONNREFUSED}
		}
		return new(net.Dialer).DialContext(ctx, network, address)
	}}
	if answer, err := Call[int](t.Context(), caller, Request{Path: "/", Timeout: Brief}); answer != 7 || err != nil {
		t.Errorf("got %d, %v", answer, err)
	}
}

// callerOf returns a caller of one server on loopback. The server answers with the given statuses in turn, and counts its calls.
func callerOf(t *testing.T, statuses ...int) (*Caller, *atomic.Int64) {
	calls := new(atomic.Int64)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(statuses[min(int(calls.Add(1)), len(statuses))-1])
		_, _ = io.WriteString(w, `{"error": "no"}`)
	}))
	t.Cleanup(server.Close)
	caller := NewCaller(access.Servers{}, access.Keys{})
	caller.servers = []string{server.Listener.Addr().String()}
	return caller, calls
}

func TestOnlyAnUnavailableServerIsAskedAgain(t *testing.T) {
	for _, c := range []struct {
		method   string
		statuses []int
		refusal  int // 0 for success
	}{
		{http.MethodGet, []int{503, 503, 200}, 0},
		{http.MethodGet, []int{400}, 400},
		{http.MethodGet, []int{503, 404}, 404},
		{http.MethodDelete, []int{404}, 404},
		{http.MethodDelete, []int{503, 404}, 0}, // the first attempt may have deleted the job
	} {
		caller, calls := callerOf(t, c.statuses...)
		_, err := Call[any](t.Context(), caller, Request{Method: c.method, Path: "/", Timeout: Lengthy})
		refusal, refused := errors.AsType[*Error](err)
		if (err != nil) != (c.refusal != 0) || err != nil && (!refused || refusal.Code != c.refusal) || int(calls.Load()) != len(c.statuses) {
			t.Errorf("%+v: got %v after %d calls", c, err, calls.Load())
		}
	}
}

func TestPollOutlastsOnlyAnOutage(t *testing.T) {
	failure := errors.New("no such job")
	outcomes, notes := []error{ErrUnreachable, nil, ErrUnreachable, failure}, 0
	err := Poll(t.Context(), func(string) { notes++ }, func() (done bool, err error) {
		err, outcomes = outcomes[0], outcomes[1:]
		return false, err
	})
	if !errors.Is(err, failure) || notes != 2 {
		t.Errorf("got %v after %d notes", err, notes)
	}
}
