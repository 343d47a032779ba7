package coordinator

import (
	"net/http"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/web"
	"github.com/muster/muster/transport"
)

func TestADeleteWhoseAnswerIsLostSucceeds(t *testing.T) {
	n := started(t, config(""))
	for _, loss := range []http.HandlerFunc{
		func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
		func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusServiceUnavailable) }, // as from a follower that lost its leader
	} {
		var lost atomic.Bool
		_, host := hook(t, func(w http.ResponseWriter, r *http.Request) {
			if lost.Swap(true) {
				web.Handler(n.routes).ServeHTTP(w, r)
				return
			}
			n.ask(r.Method+" "+r.URL.Path, nil)
			loss(w, r)
		})
		c, id := must(client.New([]string{host}, transport.Credentials{})), must(n.submit(small(1), client.Options{}))
		if _, err := c.Control(t.Context(), id, "delete", client.Limits{}); err != nil || len(must(c.Jobs(t.Context()))) > 0 {
			t.Errorf("got %v", err)
		}
		if _, err := c.Control(t.Context(), id, "delete", client.Limits{}); err == nil || !strings.Contains(err.Error(), "there is no job") {
			t.Errorf("deleting a job that was gone before gives %v", err)
		}
	}
}
