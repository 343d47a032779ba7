package format

import (
	"io"

	"github.com/muster/muster/format/internal/report"
	"github.com/muster/muster/internal/jsonfile"
	"github.com/muster/muster/problem"
)

// WriteInstance writes a valid instance as JSON, one task or performer a line.
// AllowUnassigned and the question are choices made when solving, and are not part of the file.
func WriteInstance(w io.Writer, in *problem.Instance) error { return jsonfile.WriteInstance(w, in) }

// WriteResult writes a result as JSON.
func WriteResult(w io.Writer, r *problem.Result) error { return jsonfile.WriteResult(w, r) }

// WriteText writes a result for a person to read: a sentence that says what is proved, then who does
// what and how full each is, or each shortage. Control characters in names are written as escapes.
func WriteText(w io.Writer, in *problem.Instance, r *problem.Result) error {
	return report.Write(w, in, r)
}
