package show

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/muster/muster/problem"
)

// effects gives the wording of each count other than work, in the order in which they are shown.
var effects = []struct{ key, wording string }{
	{"performers", "performers removed: %d"}, {"tasks", "tasks removed: %d"}, {"parts", "parts: %d"}, {"cuts", "cuts: %d"}, {"pivots", "pivots: %d"},
	{"cores", "cores: %d"}, {"conflicts", "conflicts: %d"}, {"team", "cost units off the team: %d"}, {"bound", "cost units onto the bound: %d"},
}

// Counts prints where the time went, and what each technique did. The argument began is the seconds that reading
// and presolve took. The engine reads no clock, so the rest of the time is divided among the techniques by their counted work.
func Counts(w io.Writer, r *problem.Result, began float64) error {
	var techniques []string
	var total int64
	for key, count := range r.Counts {
		technique, kind, _ := strings.Cut(key, ".")
		if techniques = append(techniques, technique); kind == "work" {
			total += count
		}
	}
	slices.SortFunc(techniques, func(a, b string) int {
		return cmp.Or(cmp.Compare(r.Counts[b+".work"], r.Counts[a+".work"]), cmp.Compare(a, b))
	})
	table := newTable(w)
	fmt.Fprintf(table, "Technique\tSeconds\tEffect\nreading and presolve\t%.2f\t\n", began)
	for _, technique := range slices.Compact(techniques) {
		seconds, did := "", []string(nil)
		if work := r.Counts[technique+".work"]; work > 0 {
			seconds = fmt.Sprintf("%.2f", (r.Stats.Seconds-began)*float64(work)/float64(total))
		}
		if technique == "tree" {
			did = append(did, fmt.Sprint("nodes: ", r.Stats.Nodes))
		}
		for _, effect := range effects {
			if count := r.Counts[technique+"."+effect.key]; count != 0 {
				did = append(did, fmt.Sprintf(effect.wording, count))
			}
		}
		fmt.Fprintf(table, "%s\t%s\t%s\n", technique, seconds, strings.Join(did, "; "))
	}
	return table.Flush()
}
