package format

import (
	"io"

	"github.com/muster/muster/internal/jsonfile"
	"github.com/muster/muster/problem"
)

// WriteInstance writes a valid instance as JSON, one task or performer a line.
// AllowUnassigned and the question are choices made when solving, and are not part of the file.
func WriteInstance(w io.Writer, in *problem.Instance) error { return jsonfile.WriteInstance(w, in) }

// WriteResult writes a result as JSON.
func WriteResult(w io.Writer, r *problem.Result) error { return jsonfile.WriteResult(w, r) }
