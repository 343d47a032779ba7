// Package tableread reads an instance from a table of any shape (matrix, lists, pairs or points) and its side tables, which
// --performers, --tasks and --sites give. It also reads an assignment of tasks to performers.
package tableread

import (
	"errors"
	"fmt"
	"maps"

	"github.com/muster/muster/format/internal/builder"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/format/internal/shape"
	"github.com/muster/muster/format/internal/suspect"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/problem"
)

// A reader holds what is gathered from the main table and the side tables.
type reader struct {
	builder.Builder
	sides       map[string]sideTable // by the flag that gave each, without dashes
	sideColumns []input.Column       // the layout of the side tables read so far
	radius      measure.Radius       // zero without --radius, and for lists, which have no distances

	// subjects says, for the main table and each side table that has been read, what each of its columns describes.
	subjects []subjects
}

type subjects struct {
	table *table.Table
	of    func(column int) suspect.Subject
}

// describes records that all of a table's columns describe the same.
func (r *reader) describes(t *table.Table, subject suspect.Subject) {
	r.subjects = append(r.subjects, subjects{t, func(int) suspect.Subject { return subject }})
}

// shapes holds the method that reads each shape of table.
var shapes = map[input.Format]func(*reader, *table.Table){
	input.Matrix: (*reader).readMatrix, input.Lists: (*reader).readLists, input.Pairs: (*reader).readPairs, input.Points: (*reader).readPoints,
	input.Coverage: (*reader).readCoverage,
}

// IsShape reports whether a format is one of the shapes of a table.
func IsShape(format input.Format) bool { return shapes[format] != nil }

// Instance reads the table in a file, and the side tables of the options. The instance is not yet validated.
func Instance(f input.File, options input.Options) (*problem.Instance, input.Layout, error) {
	t, err := open(f, options, "")
	if err != nil {
		return nil, input.Layout{}, err
	}
	r := &reader{sides: openSides(t)}
	kind := options.Format
	if kind == input.Auto {
		kind = recognise(t)
	}
	switch {
	case options.Sites != nil && kind != input.Points:
		t.Fail(errors.New("--sites is for points, and this table has no coordinates; leave it out"))
	case len(t.RowRoles) > 0 && kind != input.Matrix:
		t.Fail(fmt.Errorf("--columns names a row, which only a matrix can use; the columns are %s", t.HeaderList()))
	case options.Transpose && kind != input.Matrix && kind != input.Lists || options.NoNames && kind != input.Matrix && (kind != input.Pairs || !options.NoHeader):
		t.Fail(errors.New("--transpose and --no-names are for a matrix; leave them out"))
	}
	shapes[kind](r, t)
	table.NoteIgnored(t)
	r.readSide(t, "performers", r.describePerformers)
	r.readSide(t, "tasks", r.describeTasks)
	if len(r.Tasks) == 0 || len(r.Performers) == 0 {
		t.Fail(fmt.Errorf("the table, read as %s, has no data below its header in row %d; check the file, or name its shape with --format", kind, t.Header.Number))
	}
	if t.Failure() == nil {
		r.CheckCosts(t)
		r.CheckWeights(t)
		r.stateAssumptions(t)
		r.keepExtraColumns()
		r.Unit, r.Measured = r.radius.Symbol, r.radius != measure.Radius{} && !r.AllPairs
		r.Finish(t)
	}
	return new(r.Instance), input.Layout{Format: kind, Columns: append(table.Layout(t), r.sideColumns...), Units: r.radius.Description, Notes: t.Notes, Assumptions: t.Assumptions}, t.Failure()
}

// recognise returns the shape of a main table. What looks like a matrix of distances may be places whose coordinates have unknown
// headers, and those columns then get their roles.
func recognise(t *table.Table) input.Format {
	kind := shape.Of(t)
	if kind != input.Matrix || t.Radius == "" {
		return kind
	}
	columns := suspect.Coordinates(t)
	if columns == nil {
		return kind
	}
	maps.Copy(columns, t.Columns)
	t.Columns = columns
	return input.Points
}

// open returns a file's table with its header found, and transposed if the options ask for that. In a workbook, the sheet
// named after side is preferred.
func open(f input.File, options input.Options, side string) (*table.Table, error) {
	s, err := f.Sheet(options, side)
	if err != nil {
		return nil, err
	}
	t := table.New(s, options, side)
	if table.FindHeader(t); t.Sheet.Frame && t.Failure() == nil {
		shape.UseIndex(t)
	}
	if options.Transpose && options.Format != input.Lists && t.Failure() == nil {
		t.Sheet, t.NoHeader, t.NoNames = t.Sheet.Transposed(t.Header.Number), t.NoNames, t.NoHeader
		table.FindHeader(t)
	}
	if t.Adopt(t.Sheet.Assumptions...); t.Sheet.Note != "" {
		t.Note("%s", t.Sheet.Note)
	}
	return t, t.Failure()
}
