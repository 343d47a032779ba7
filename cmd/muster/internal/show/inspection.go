package show

import (
	"cmp"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/internal/text"
)

// Inspection prints how a file was understood.
func Inspection(w io.Writer, s report.Inspection, asJSON bool) error {
	if asJSON {
		return printJSON(w, s)
	}
	table := newTable(w)
	fmt.Fprintf(table, "Shape\t%s\nCounts\t%s, %s, %s\n", s.Format, text.Count(s.Performers, "performer"), text.Count(s.Tasks, "task"), text.Count(s.Pairs, "pair"))
	if s.Units != "" {
		fmt.Fprintf(table, "Units\t%s\n", text.Safe(s.Units))
	}
	if len(s.Columns) > 0 {
		fmt.Fprint(table, "\nRole\tColumn\n")
	}
	var headers []string
	for k, c := range s.Columns {
		if headers = append(headers, cmp.Or(c.Header, "(no header)")); k+1 == len(s.Columns) || s.Columns[k+1].Role != c.Role || s.Columns[k+1].Table != c.Table {
			where := map[bool]string{true: ", in --" + c.Table}[c.Table != ""]
			fmt.Fprintf(table, "%s\t%s%s\n", c.Role, text.List(headers, 8), where)
			headers = nil
		}
	}
	fmt.Fprint(table, "\nPerformer\tCapacity\tCost\tCan do\n")
	for _, p := range s.First {
		name, capacity, cost := text.Safe(p.Name), "any", "1"
		if p.Required || p.Excluded {
			name += map[bool]string{true: " (required)", false: " (excluded)"}[p.Required]
		}
		if p.Capacity != nil {
			capacity = strconv.Itoa(*p.Capacity)
		}
		if p.Cost != nil {
			cost = decimal.String(*p.Cost)
		}
		tasks := make([]string, p.CanDo)
		copy(tasks, p.Tasks)
		fmt.Fprintf(table, "%s\t%s\t%s\t%s\n", name, capacity, cost, cmp.Or(text.List(tasks, len(p.Tasks)), "nothing"))
	}
	if len(s.Assumptions) > 0 {
		fmt.Fprint(table, "\nWhat is assumed:\n", text.Bulleted(s.Assumptions))
	}
	if len(s.Odd)+len(s.Assumptions) == 0 {
		fmt.Fprint(table, "\nNothing looks odd.\n")
	} else if len(s.Odd) > 0 {
		fmt.Fprintf(table, "\nWhat looks odd:\n- %s\n", strings.Join(s.Odd, "\n- "))
	}
	return table.Flush()
}
