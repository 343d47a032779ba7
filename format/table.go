package format

import (
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/shape"
	"github.com/muster/muster/format/internal/table"
)

// openTable returns a file's table with its header found, and transposed if the options ask for that. In a workbook, the sheet
// named after side is preferred.
func openTable(f input.File, options input.Options, side string) (*table.Table, error) {
	s, err := f.Sheet(options, side)
	if err != nil {
		return nil, err
	}
	t := table.New(s, options, side)
	if table.FindHeader(t); t.Sheet.Frame && t.Failure() == nil {
		shape.UseIndex(t)
	}
	if options.Transpose && t.Failure() == nil {
		t.Sheet, t.NoHeader, t.NoNames = t.Sheet.Turned(t.Header.Number), t.NoNames, t.NoHeader
		table.FindHeader(t)
	}
	if t.Sheet.Note != "" {
		t.Note("%s", t.Sheet.Note)
	}
	return t, t.Failure()
}
