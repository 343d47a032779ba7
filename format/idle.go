package format

import (
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/tableread"
	"github.com/muster/muster/problem"
)

// idleFlags returns an assumption for each option that cannot apply to a file of this format. Whoever gave the option believes
// that it has changed the instance. It is no error, because one command may read many files of several formats.
func idleFlags(f input.File, o input.Options, format input.Format) []problem.Assumption {
	isTable, isEdges := tableread.IsShape(format), format == input.Edges
	hasValues := format == input.Matrix || format == input.Pairs || isEdges || format == input.JSON // the readers of the last two know whether theirs has any
	var log input.Log
	for _, flag := range []struct {
		name   string
		isIdle bool
		why    string
	}{
		{"--accept", len(o.Accept) > 0 && !hasValues, "there is no value for each pair in this format, " + string(format)},
		{"--radius", o.Radius != "" && (format == input.Lists || format == input.Coverage), "there are no distances in this format, " + string(format)},
		{"--separator", o.Separator != "" && format != input.Lists, "it divides the tasks in a list, and this file is read as " + string(format)},
		{"--split", len(o.Split) > 0 && format != input.Lists && format != input.Pairs, "it divides the tasks in a list, and this file is read as " + string(format)},
		{"--mirror", o.Mirror == "yes" && format != input.Matrix && format != input.Pairs, "it is for a matrix or pairs, and this file is read as " + string(format)},
		{"--sheet", o.Sheet != "" && !f.IsWorkbook, "the file is no workbook"},
		{"--columns", len(o.Columns) > 0 && !isTable && !isEdges, "the file is no table"},
		{"--ignore", len(o.Ignore) > 0 && !isTable && !isEdges, "the file is no table"},
	} {
		if flag.isIdle {
			log.AssumeIdle(flag.name, flag.why)
		}
	}
	return log.Assumptions
}
