package leader

import (
	"cmp"
	"slices"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/api"
)

// Cluster lists the coordinators and the live workers.
func (t *Term) Cluster() api.Cluster {
	cluster := api.Cluster{Leader: t.Advertise.String(), Workers: []api.Worker{}, Scale: t.Scale(0)}
	for _, peer := range append(t.Others(), t.Advertise) {
		cluster.Coordinators = append(cluster.Coordinators, api.Coordinator{Address: peer.String(), Leader: peer == t.Advertise, Reachable: t.reaches(peer)})
	}
	slices.SortFunc(cluster.Coordinators, func(a, b api.Coordinator) int { return cmp.Compare(a.Address, b.Address) })
	var leases map[string]int
	t.Read(func(l *ledger.Ledger) { leases, cluster.ExpiredLeases = l.LeasesByWorker(), l.Expired })
	for _, b := range t.workers.heartbeats() {
		cluster.Workers = append(cluster.Workers, api.Worker{
			ID: b.Worker, Threads: b.Threads, Busy: b.Busy, Leases: leases[b.Worker], Nodes: b.Nodes, Closed: b.Closed,
			TeamsFound: b.TeamsFound, TeamsReceived: b.TeamsReceived,
		})
	}
	slices.SortFunc(cluster.Workers, func(a, b api.Worker) int { return cmp.Compare(a.ID, b.ID) })
	return cluster
}
