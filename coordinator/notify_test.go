package coordinator

import (
	"encoding/json"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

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
	must(n.service.Control(id, "cancel", client.Limits{}))
	eventually(t, "it is given up", func() bool { return n.now(id).Notice != "pending" })
	if notice := n.now(id).Notice; !strings.Contains(notice, "redirects are not followed") || strings.Contains(notice, "s3cret") {
		t.Errorf("got %q", notice)
	}
}

// ended returns a job that has ended, and so owes a notice to the URL.
func (n *Node) ended(url string) string {
	id := must(n.submit(small(1), client.Options{Notify: url}))
	must(n.service.Control(id, "cancel", client.Limits{}))
	return id
}

func TestRetryAfterHoldsBackTheNoticesToItsURL(t *testing.T) {
	t.Parallel()
	var posts, firstPost atomic.Int64
	url, host := hook(t, func(w http.ResponseWriter, r *http.Request) {
		wait := r.URL.Query().Get("wait")
		if wait == "3600" {
			posts.Add(1)
		} else if wait == "2" && !firstPost.CompareAndSwap(0, time.Now().UnixNano()) {
			if since := time.Since(time.Unix(0, firstPost.Load())); since < 2*time.Second {
				t.Errorf("it was repeated after %v", since)
			}
			return
		}
		w.Header().Set("Retry-After", wait)
		w.WriteHeader(http.StatusTooManyRequests)
	})
	c := config("")
	c.NotifyAllow = []string{host}
	n := started(t, c)
	for range 2 {
		id := n.ended(url + "?wait=3600")
		eventually(t, "it waits", func() bool { return strings.Contains(n.now(id).NoticeError, "asks to wait until") })
	}
	soon, never := n.ended(url+"?wait=2"), n.ended(url+"?wait=90000")
	eventually(t, "another URL's is sent", func() bool { return n.now(soon).Notice == "sent" })
	eventually(t, "one that must wait for over a day has failed", func() bool { return strings.HasPrefix(n.now(never).Notice, "failed: ") })
	if posts.Load() != 1 {
		t.Errorf("the URL that asked for an hour got %d posts", posts.Load())
	}
}

func TestHangingHostsDelayNoOther(t *testing.T) {
	t.Parallel()
	const hosts, perHost = 3, 8
	var (
		hanging, timedOut atomic.Int64
		urls              []string
	)
	good, goodHost := hook(t, func(http.ResponseWriter, *http.Request) {})
	c := config("")
	c.NotifyAllow = []string{goodHost}
	for range hosts {
		url, host := hook(t, func(_ http.ResponseWriter, r *http.Request) {
			must(io.Copy(io.Discard, r.Body)) // only then does the server watch for the client to leave
			hanging.Add(1)
			<-r.Context().Done()
			timedOut.Add(1)
		})
		urls, c.NotifyAllow = append(urls, url), append(c.NotifyAllow, host)
	}
	n := started(t, c)
	for k := range hosts * (perHost + 2) {
		n.ended(urls[k%hosts])
	}
	eventually(t, "every host hangs", func() bool { return hanging.Load() >= hosts*perHost })
	id := n.ended(good)
	eventually(t, "the good host has its notice", func() bool { return n.now(id).Notice == "sent" })
	if hanging.Load() != hosts*perHost || timedOut.Load() > 0 {
		t.Errorf("by then %d posts hung, and %d had timed out", hanging.Load(), timedOut.Load())
	}
}

func TestANoticesErrorRepeatsNoEchoOfItsURL(t *testing.T) {
	t.Parallel()
	url, host := hook(t, func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Location", r.URL.Path+"%zz") // Go's error for a malformed one quotes it
		w.WriteHeader(http.StatusFound)
	})
	c := config("")
	c.NotifyAllow = []string{host}
	n := started(t, c)
	id := n.ended(url)
	eventually(t, "it has been tried", func() bool { return n.now(id).NoticeError != "" })
	if said := n.now(id).NoticeError; !strings.Contains(said, host) || strings.Contains(said, "s3cret") {
		t.Errorf("got %q", said)
	}
}
