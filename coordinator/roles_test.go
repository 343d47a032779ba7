package coordinator

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/muster/muster/client"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
	"github.com/muster/muster/worker"
)

var tokens = func() map[string]string {
	all := map[string]string{"cluster": "secret", "stranger": "wrong", "nobody": ""}
	for _, role := range access.Derived {
		all[string(role)] = access.Keys{Token: "secret"}.TokenFor(role)
	}
	return all
}()

func guarded(c *Config) { c.Credentials.Token = "secret" }

func TestEachRoleOnEachRoute(t *testing.T) {
	const reading, changing, anyone = "read submit", "submit", "read submit worker monitor stranger nobody"
	may := map[string]string{
		"GET /v1/jobs": reading, "GET /v1/jobs/{id}": reading, "GET /v1/jobs/{id}/result": reading, "GET /v1/jobs/{id}/instance": reading,
		"GET /v1/jobs/{id}/view": reading, "GET /v1/cluster": reading + " worker", "GET /v1/scale": reading + " monitor", "GET /metrics": reading + " monitor",
		"POST /v1/jobs": changing, "POST /v1/inspect": changing, "DELETE /v1/jobs/{id}": changing, "POST /v1/jobs/{id}/pause": changing,
		"POST /v1/jobs/{id}/resume": changing, "POST /v1/jobs/{id}/cancel": changing, "POST /v1/jobs/{id}/pieces": changing, "GET /v1/jobs/{id}/question": reading,
		"POST /v1/jobs/{id}/extend": changing, "GET /v1/backup": "", "POST /v1/restore": "", "GET /v1/peer": "", "GET /v1/role": "read submit worker monitor", "GET /healthz": anyone, "GET /readyz": anyone,
	}
	c := config("")
	guarded(&c)
	n := started(t, c)
	for route := range n.routes {
		roles, listed := may[route]
		if !listed {
			t.Errorf("say who may use %s", route)
		}
		for role, token := range tokens {
			allowed, refusal := slices.Contains(strings.Fields(roles+" cluster"), role), http.StatusForbidden
			if role == "stranger" || role == "nobody" {
				refusal = http.StatusUnauthorized
			}
			for _, scheme := range []string{"Bearer", "bearer", "BEARER"} {
				code := n.ask(route, nil, "Authorization: "+scheme+" "+token).Code
				if refused := code == http.StatusUnauthorized || code == http.StatusForbidden; allowed && refused || !allowed && code != refusal {
					t.Errorf("%s got %d for %s, as %s", role, code, route, scheme)
				}
			}
		}
	}
}

func TestEachRoleOnEachSubject(t *testing.T) {
	t.Parallel()
	n := startGroup(t, 1, guarded).leader()
	const publish, subscribe = "Publish", "Subscription"
	workerMay := map[string]string{
		string(transport.Sync): publish, string(transport.PutChunk): publish, string(transport.GetChunk): publish, string(transport.Heartbeats): publish,
		string(transport.Teams): publish + subscribe, string(transport.Notices): subscribe, string(transport.CallsTo("w")): subscribe,
		nats.NewInbox(): subscribe, string(transport.Deliveries): publish, "muster.other": "", "$SYS.REQ.SERVER.PING": "",
	}
	for role, token := range tokens {
		conn, err := nats.Connect(n.service.Listen.NATS().String(), nats.Token(token), nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
		if role != "cluster" && role != "worker" {
			if !errors.Is(err, nats.ErrAuthorization) {
				t.Errorf("%s connects with %v", role, err)
			}
			continue
		}
		defer must(conn, err).Close()
		for subject, allowed := range workerMay {
			for verb, try := range map[string]func(){publish: func() { _ = conn.Publish(subject, nil) }, subscribe: func() { must(conn.SubscribeSync(subject)) }} {
				try()
				must(0, conn.Flush())
				refused := strings.Contains(fmt.Sprint(conn.LastError()), fmt.Sprintf("%s to %q", verb, subject))
				if refused == (role == "cluster" || strings.Contains(allowed, verb)) {
					t.Errorf("%s, %s to %s: %v", role, verb, subject, conn.LastError())
				}
			}
		}
	}
}

func TestRolesTogetherFinishAJobThroughAFollower(t *testing.T) {
	t.Parallel()
	g := startGroup(t, 3, guarded)
	follower := []string{g.configs[(g.leading()+1)%3].Listen}
	as := func(role string) *client.Client {
		return must(client.New(follower, transport.Credentials{Token: tokens[role]}))
	}
	runWorker(t, worker.Config{Servers: follower, Credentials: transport.Credentials{Token: tokens["worker"]}, Threads: 1})
	id := must(as("submit").Submit(t.Context(), small(1), client.Options{})).ID
	if status := must(as("read").Status(t.Context(), id, time.Minute)); status.Status != problem.Optimal {
		t.Errorf("got %+v", status)
	}
	if _, err := as("worker").Control(t.Context(), id, "delete", client.Limits{}); err == nil || !strings.Contains(err.Error(), "--role submit") {
		t.Errorf("got %v", err)
	}
}
