package coordinator

import (
	"net/http"
	"regexp"
	"strings"
	"testing"

	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator/internal/ledger"
)

func TestACoordinatorIsReadyOnlyOnceItHasCaughtUp(t *testing.T) {
	t.Parallel()
	g := startGroup(t, 3)
	away := (g.leading() + 1) % 3
	must(0, g.nodes[away].AwaitReady(t.Context()))
	g.stop(away)
	var last string
	for range 20 {
		last = g.leader().addBulk(1)
	}
	n := g.start(away)
	eventually(t, "it is ready", func() bool { return n.ask("GET /readyz", nil).Code == http.StatusOK })
	n.service.Read(func(l *ledger.Ledger) {
		if l.Job(last) == nil {
			t.Errorf("it is ready with %d of 20 jobs", len(l.Jobs))
		}
	})
}

func TestACounterNeverFallsAcrossARestart(t *testing.T) {
	t.Parallel()
	g := startGroup(t, 3)
	first := g.leading()
	n := g.nodes[first]
	id, stop := must(n.submit(endless(), client.Options{})), withWorker(t, n, 1)
	eventually(t, "there are nodes", func() bool { return n.now(id).Nodes > 0 })
	stop()
	counter := regexp.MustCompile(`(?m)^muster_nodes_total .*`)
	want := counter.FindString(n.ask("GET /metrics", nil).Body.String())
	g.stop(first)
	n = g.start(first)
	eventually(t, "the counter is back", func() bool {
		got := counter.FindString(n.ask("GET /metrics", nil).Body.String())
		if got != "" && got != want {
			t.Fatalf("went from %q to %q", want, got)
		}
		return got != ""
	})

	// An HPA adds up the series that it selects.
	eventually(t, "just one series of desired workers is the leader's", func() bool {
		all := ""
		for _, n := range g.nodes {
			all += n.ask("GET /metrics", nil).Body.String()
		}
		return strings.Count(all, `muster_desired_workers{leader="true"}`) == 1 && strings.Count(all, `muster_desired_workers{leader="false"}`) == 2
	})
}
