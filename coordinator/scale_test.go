package coordinator

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
	"time"

	"github.com/muster/muster/internal/api"
)

func TestDemandFallsLateButEndsAtOnce(t *testing.T) {
	var d damper
	for _, c := range []struct{ second, demand, want int }{{0, 2, 2}, {1, 9, 9}, {2, 3, 9}, {30, 1, 9}, {31, 1, 3}, {99, 5, 5}, {100, 0, 0}, {101, 1, 1}} {
		if got := d.damp(c.demand, time.Unix(int64(1e9+c.second), 0)); got != c.want {
			t.Errorf("second %d: got %d, want %d", c.second, got, c.want)
		}
	}
}

func TestTheMonitorTokenReadsMetricsAndNothingElse(t *testing.T) {
	c := config("")
	c.Credentials.Token = "secret"
	n := started(t, c)
	withWorker(t, n, 2)
	id := must(n.Submit(endless(), api.Submission{}, 0))
	eventually(t, "the search is under way", func() bool { return n.now(id).Nodes > 0 })
	for path, fragments := range map[string][]string{
		"/metrics": {
			`muster_jobs{state="running"} 1`, `muster_job_gap_ratio{id="` + id, "muster_workers 1", "muster_worker_busy_ratio{", "muster_raft_leader 1",
			"muster_lease_expiries_total 0", "muster_nodes_total", "muster_leases", "muster_desired_workers",
		},
		"/v1/scale?threads=1000": {`{"desired_workers":1}`},
		"/v1/jobs":               {"the token is missing or wrong"},
	} {
		request, answer := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
		request.Header.Set("Authorization", "Bearer "+c.Credentials.Monitor().Token)
		n.handler().ServeHTTP(answer, request)
		for _, want := range fragments {
			if !strings.Contains(answer.Body.String(), want) {
				t.Errorf("%s lacks %s", path, want)
			}
		}
	}
}
