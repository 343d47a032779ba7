package format

import (
	"io"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/jsonread"
	"github.com/muster/muster/format/internal/tableread"
	"github.com/muster/muster/problem"
)

// ReadResult reads a result in JSON, and passes over fields that it does not know.
//
// It also reads an assignment in CSV or XLSX, which muster may have written and a person edited. An assignment says only
// who does what: its status is Feasible, and it has no stop reason, objective or bound.
func ReadResult(r io.Reader) (*problem.Result, error) {
	f, err := input.Load(r, input.Options{})
	if err != nil {
		return nil, err
	}
	if kind, _ := recognise(f, input.Options{}); kind != input.JSON {
		return tableread.Assignment(f)
	}
	return jsonread.Result(f.Data)
}
