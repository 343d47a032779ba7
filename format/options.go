package format

import (
	"io"

	"github.com/muster/muster/format/internal/input"
)

// Format names a file format for instances.
type Format string

// The formats that Read takes.
const (
	Auto      Format = ""           // recognise the format from the content
	JSON      Format = "json"       // muster's own
	Matrix    Format = "matrix"     // a row for each performer, a column for each task
	Lists     Format = "lists"      // a row for each performer, with its tasks in one cell
	Pairs     Format = "pairs"      // a row for each performer and task
	Points    Format = "points"     // a row for each place
	ORLib     Format = "orlib"      // OR-Library scp files: the performers of each task
	ORLibRail Format = "orlib-rail" // OR-Library rail files: the tasks of each performer
	PACE      Format = "pace"       // PACE .gr and .hgr files
	Edges     Format = "edges"      // a graph: a list of edges, DIMACS or Matrix Market
	Coverage  Format = "coverage"   // which lines each test covers: coverage.py's JSON with contexts, or lcov with test names
)

// Options says how to read an instance. The zero value recognises all that it can, and refuses what is ambiguous.
// Errors call each field by its command-line flag, such as --no-header. The fields from Sheet on are for tables only.
type Options struct {
	Format   Format
	Encoding string // such as "windows-1251", for text that is not Unicode
	MaxBytes int64  // the largest input, unpacked; 0 means 4 GiB. If set, it limits names and pairs in proportion
	// Describe, if set, is told in one line how the input was understood.
	Describe func(summary string)
	// Inspect, if set, is told in detail how the input was understood.
	Inspect  func(Layout)
	UnitCost bool // leave the costs out, so that none can be missing or too long
	// Weighted says that the weights will matter. Missing or unclear weights are then refused, and not left out.
	Weighted bool

	Sheet     string            // the name of a workbook's sheet; by default the first that has a table
	Transpose bool              // the matrix has a row for each task; or with Format Lists, each row lists a task's performers
	NoHeader  bool              // the first row is data; columns are numbered from 1
	NoNames   bool              // the matrix has no column of names; rows are numbered from 1
	Columns   map[string]string // the header of the column that has a role, such as "performer"; "" for none
	Ignore    []string          // headers of columns to leave out; or else rows of a matrix, or tasks in lists
	Accept    []string          // the only values that mean "can do", or comparisons such as ">0"
	Radius    string            // such as "5km" or "15min", or "min" to ask for the least; values are then distances. Also for JSON
	Separator string            // between the tasks in a list
	Decimal   string            // "." or ",", where 1,234 could be either
	Case      string            // "merge" or "keep", for names that differ only in letter case
	Repeats   string            // "first" or "last", for rows that repeat a name and disagree
	Split     []string          // what else divides the names in a list: a mark such as "/", a word such as "and", or "ranges"; or "none"
	Hidden    string            // "read" or "skip", for a workbook's hidden rows and columns
	Mirror    string            // "yes" if a table among the same places holds both ways, and each place serves itself; or "no"

	Performers, Tasks io.Reader // side tables: of the performers' capacities and costs, and of the tasks' demands and copies
	Sites             io.Reader // the performers' places, if not every point is one
}

// forReaders returns the options as the internal packages take them. Only Read itself calls Describe and Inspect.
func (o Options) forReaders() input.Options {
	return input.Options{
		Format:     input.Format(o.Format),
		Encoding:   o.Encoding,
		MaxBytes:   o.MaxBytes,
		UnitCost:   o.UnitCost,
		Weighted:   o.Weighted,
		Sheet:      o.Sheet,
		Transpose:  o.Transpose,
		NoHeader:   o.NoHeader,
		NoNames:    o.NoNames,
		Columns:    o.Columns,
		Ignore:     o.Ignore,
		Accept:     o.Accept,
		Radius:     o.Radius,
		Separator:  o.Separator,
		Decimal:    o.Decimal,
		Case:       o.Case,
		Repeats:    o.Repeats,
		Split:      o.Split,
		Hidden:     o.Hidden,
		Mirror:     o.Mirror,
		Performers: o.Performers,
		Tasks:      o.Tasks,
		Sites:      o.Sites,
	}
}
