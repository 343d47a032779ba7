package coordinator

import (
	"cmp"
	"slices"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/coordinator/ledger"
)

func (t *term) cluster() api.Cluster {
	cluster := api.Cluster{Leader: t.Advertise.String(), Workers: []api.Worker{}, Scale: t.scale(0)}
	for _, peer := range append(t.others(), t.Advertise) {
		cluster.Coordinators = append(cluster.Coordinators, api.Coordinator{Address: peer.String(), Leader: peer == t.Advertise, Reachable: t.reaches(peer)})
	}
	slices.SortFunc(cluster.Coordinators, func(a, b api.Coordinator) int { return cmp.Compare(a.Address, b.Address) })
	var leases map[string]int
	t.read(func(l *ledger.Ledger) { leases, cluster.ExpiredLeases = l.LeasesByWorker(), l.Expired })
	for _, b := range t.roll.heartbeats() {
		cluster.Workers = append(cluster.Workers, api.Worker{
			ID: b.Worker, Threads: b.Threads, Busy: b.Busy, Leases: leases[b.Worker], Nodes: b.Nodes, Closed: b.Closed,
			TeamsFound: b.TeamsFound, TeamsReceived: b.TeamsReceived,
		})
	}
	slices.SortFunc(cluster.Workers, func(a, b api.Worker) int { return cmp.Compare(a.ID, b.ID) })
	return cluster
}
