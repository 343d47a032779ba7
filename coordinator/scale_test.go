package coordinator

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/web"
	"github.com/muster/muster/internal/access"
)

func TestTheMonitorTokenReadsMetricsAndNothingElse(t *testing.T) {
	c := config("")
	c.Credentials.Token = "secret"
	n := started(t, c)
	withWorker(t, n, 2)
	id := must(n.submit(endless(), client.Options{}))
	eventually(t, "the search is under way", func() bool { return n.now(id).Nodes > 0 })
	for path, fragments := range map[string][]string{
		"/metrics": {
			`muster_jobs{state="running"} 1`, `muster_job_gap_ratio{id="` + id, "muster_workers 1", "muster_worker_busy_ratio{", "muster_raft_leader 1",
			"muster_lease_expiries_total 0", "muster_nodes_total", "muster_leases", "muster_desired_workers",
		},
		"/v1/scale?threads=1000": {`{"desired_workers":1}`},
		"/v1/jobs":               {"a token of the role monitor may not do this"},
	} {
		request, answer := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
		request.Header.Set("Authorization", "Bearer "+n.service.Keys.TokenFor(access.Monitor))
		web.Handler(n.routes).ServeHTTP(answer, request)
		for _, want := range fragments {
			if !strings.Contains(answer.Body.String(), want) {
				t.Errorf("%s lacks %s", path, want)
			}
		}
	}
}
