package show

import (
	"fmt"
	"io"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/text"
)

// Cluster prints the coordinators and the workers.
func Cluster(w io.Writer, cluster api.Cluster, asJSON bool) error {
	if asJSON {
		return printJSON(w, cluster)
	}
	table := newTable(w)
	fmt.Fprintln(table, "Coordinator\tRole")
	for _, c := range cluster.Coordinators {
		fmt.Fprintf(table, "%s\t%s\n", c.Address, c.Role())
	}
	if len(cluster.Workers) == 0 {
		fmt.Fprintln(table, "\nNo worker is connected.")
		return table.Flush()
	}
	fmt.Fprintln(table, "\nWorker\tThreads\tLeases\tNodes\tSubtrees closed\tTeams found")
	for _, w := range cluster.Workers {
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t%d\n", text.Safe(w.ID), w.Threads, w.Leases, w.Nodes, w.Closed, w.TeamsFound)
	}
	return table.Flush()
}
