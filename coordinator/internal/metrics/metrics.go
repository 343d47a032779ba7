// Package metrics reports a coordinator and its cluster to Prometheus. It only reads.
package metrics

import (
	"context"
	"net/http"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/muster/muster/coordinator/internal/leader"
	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/api"
)

// Handler answers a scrape.
func Handler(service *leader.Service) http.Handler {
	registry := prometheus.NewRegistry()
	registry.MustRegister(&collector{Service: service}, collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return promhttp.HandlerFor(registry, promhttp.HandlerOpts{})
}

// collector reads the metrics at each scrape. Every coordinator reports its own Raft state and the same
// cluster, so that a dashboard needs to follow no election.
type collector struct {
	*leader.Service
	// caughtUp is set once the node has caught up with the log. Until then it reports no jobs: its ledger is an old one, and
	// Prometheus would take the lower counters for a reset.
	caughtUp atomic.Bool
}

// Describe lists nothing, since which metrics exist depends on whether there is a leader.
func (*collector) Describe(chan<- *prometheus.Desc) {}

func (c *collector) Collect(out chan<- prometheus.Metric) {
	c.collectRaft(out)
	if c.caughtUp.Load() || c.Ready() {
		c.caughtUp.Store(true)
		c.Read(func(l *ledger.Ledger) { collectJobs(out, l) })
	}
	if cluster, known := c.leadersView(); known {
		samples(out).gauge("workers", "Live workers.", float64(len(cluster.Workers)))
		samples(out).gauge("desired_workers", "Workers that the queue can use. To add it up, select the leader's.", float64(cluster.DesiredWorkers),
			"leader", strconv.FormatBool(cluster.Leader == c.Advertise.String()))
		for _, w := range cluster.Workers {
			samples(out).gauge("worker_threads", "Threads of a worker.", float64(w.Threads), "worker", w.ID)
			samples(out).gauge("worker_busy_ratio", "Share of a worker's threads at work.", w.Busy, "worker", w.ID)
		}
	}
}

func (c *collector) collectRaft(s samples) {
	truth := map[bool]float64{true: 1}
	s.gauge("raft_leader", "Whether this coordinator leads.", truth[c.Leads()])
	state, joined := c.State()
	s.gauge("raft_has_leader", "Whether this coordinator knows a leader.", truth[state.HasLeader])
	if joined {
		s.gauge("raft_term", "Raft's term, which rises with each election.", float64(state.Term))
		s.gauge("raft_commit_index", "The last log entry known to be committed.", float64(state.Committed))
		s.gauge("raft_applied_index", "The last log entry applied.", float64(state.Applied))
		s.gauge("raft_log_bytes", "Bytes logged since the last snapshot.", float64(state.LogBytes))
	}
}

func collectJobs(s samples, l *ledger.Ledger) {
	counts := map[ledger.State]float64{ledger.Queued: 0, ledger.Running: 0, ledger.Paused: 0, ledger.Done: 0, ledger.Cancelled: 0, ledger.Failed: 0}
	for _, job := range l.Jobs {
		if counts[job.State]++; job.Active() && job.HasTeam() {
			sum := job.Summary()
			s.gauge("job_gap_ratio", "An active job's team less its bound, over its team.", float64(sum.Cost-sum.Bound)/float64(max(sum.Cost, 1)), "id", job.ID)
			s.gauge("job_explored_ratio", "The closed share of an active job's tree.", sum.Explored, "id", job.ID)
		}
	}
	for state, count := range counts {
		s.gauge("jobs", "Jobs in a state.", count, "state", string(state))
	}
	s.gauge("leases", "Subtrees that workers hold.", float64(l.Leases()))
	s.add(prometheus.CounterValue, "nodes_total", "Nodes searched.", float64(l.Nodes))
	s.add(prometheus.CounterValue, "lease_expiries_total", "Leases that expired because their worker fell silent.", float64(l.Expired))
}

// leadersView returns the cluster as the leader sees it, and asks the leader if that is another coordinator.
func (c *collector) leadersView() (cluster api.Cluster, known bool) {
	ctx, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	if t, err := c.Confirmed(ctx); err == nil {
		return t.Cluster(), true
	}
	other, known := c.OtherLeader()
	if !known {
		return cluster, false
	}
	cluster, err := c.Caller(other).Cluster(ctx)
	return cluster, err == nil
}

type samples chan<- prometheus.Metric

func (s samples) gauge(name, help string, value float64, label ...string) {
	s.add(prometheus.GaugeValue, name, help, value, label...)
}

// add sends one sample. label is empty, or the name and the value of one label.
func (s samples) add(kind prometheus.ValueType, name, help string, value float64, label ...string) {
	half := len(label) / 2
	if metric, err := prometheus.NewConstMetric(prometheus.NewDesc("muster_"+name, help, label[:half], nil), kind, value, label[half:]...); err == nil {
		s <- metric
	}
}
