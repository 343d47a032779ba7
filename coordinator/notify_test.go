package coordinator

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/muster/muster/client"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
)

func hook(t *testing.T, handle http.HandlerFunc) (url, host string) {
	server := httptest.NewServer(handle)
	t.Cleanup(server.Close)
	return server.URL + "/s3cret", server.Listener.Addr().String()
}

func TestANoticeIsRetriedThroughAnElection(t *testing.T) {
	t.Parallel()
	var (
		up      atomic.Bool
		refused atomic.Int64
		taken   = make(chan client.Status, 10)
	)
	url, host := hook(t, func(w http.ResponseWriter, r *http.Request) {
		var status client.Status
		if !up.Load() || json.NewDecoder(r.Body).Decode(&status) != nil {
			w.WriteHeader(http.StatusServiceUnavailable)
			refused.Add(1)
			return
		}
		taken <- status
	})
	g := startGroup(t, 3, func(c *Config) { c.NotifyAllow = []string{host} })
	first := g.leading()
	stop := withWorker(t, g.nodes[first], 1)
	id := must(must(client.New(g.configs[0].Peers, transport.Credentials{})).Submit(t.Context(), small(1), client.Options{Notify: url})).ID
	eventually(t, "it has been tried twice", func() bool { return refused.Load() >= 2 })
	stop()
	g.stop(first)
	up.Store(true)
	n := g.leader()
	eventually(t, "it is sent", func() bool { return n.now(id).Notice == "sent" })
	if len(taken) != 1 {
		t.Fatalf("it was taken %d times", len(taken))
	}
	if status := <-taken; status.ID != id || status.State != "done" || status.Status != problem.Optimal {
		t.Errorf("got %+v", status)
	}
}

func TestANoticeGoesToNoOtherHost(t *testing.T) {
	t.Parallel()
	other, otherHost := hook(t, func(http.ResponseWriter, *http.Request) { t.Error("a host that is not listed was reached") })
	url, host := hook(t, func(w http.ResponseWriter, r *http.Request) { http.Redirect(w, r, other, http.StatusTemporaryRedirect) })
	c := config("")
	c.NotifyAllow = []string{host}
	n := started(t, c)
	for refused, advice := range map[string]string{
		other: "--notify-allow", "http://" + host + "@" + otherHost + "/s3cret": "--notify-allow", "ftp://" + host + "/s3cret": "not a URL", host: "not a URL",
	} {
		if _, err := n.submit(small(1), client.Options{Notify: refused}); err == nil || !strings.Contains(err.Error(), advice) || strings.Contains(err.Error(), "s3cret") {
			t.Errorf("%s: got %v", refused, err)
		}
	}
	id := must(n.submit(small(1), client.Options{Notify: url}))
	must(n.office.Control(id, "cancel", client.Limits{}))
	eventually(t, "it is given up", func() bool { return n.now(id).Notice != "pending" })
	if notice := n.now(id).Notice; !strings.Contains(notice, "redirects are not followed") || strings.Contains(notice, "s3cret") {
		t.Errorf("got %q", notice)
	}
}
