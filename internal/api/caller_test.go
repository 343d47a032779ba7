package api

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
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
