// Package format reads instances and writes results.
//
// It reads muster's JSON; tables in CSV, TSV or XLSX; GeoJSON; OR-Library and PACE files; and graphs. Any of them may be
// gzipped. An error names the line, the cell, or the task or performer, and says what to do about it.
package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/number"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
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
)

// Options says how to read an instance. The zero value recognises all that it can, and refuses what is ambiguous.
// Each field is the command-line flag of the same name, as errors call it; all from Sheet on are for tables only.
type Options struct {
	Format   Format
	Encoding string // such as "windows-1251", for text that is not Unicode
	MaxBytes int64  // the largest input, unpacked; 0 means 4 GiB. If set, it limits names and pairs in proportion
	// Describe, if set, is told in one line how the input was understood.
	Describe func(summary string)
	// Inspect, if set, is told the same in detail.
	Inspect  func(Layout)
	UnitCost bool // leave the costs out, so that none can be missing or too long
	// Weighted says that the weights will matter. What is unclear about them is then refused, and not left out.
	Weighted bool

	Sheet     string            // of a workbook; by default its first with a table
	Transpose bool              // the matrix has a row for each task
	NoHeader  bool              // the first row is data; columns are numbered from 1
	NoNames   bool              // the matrix has no column of names; rows are numbered from 1
	Columns   map[string]string // the header of the column that has a role, such as "performer"; "" for none
	Ignore    []string          // headers of columns to leave out
	Accept    []string          // the only values that mean "can do", or comparisons such as ">0"
	Radius    string            // such as "5km" or "15min", or "min" to ask for the least; values are then distances. Also for JSON
	Separator string            // between the tasks in a list
	Decimal   string            // "." or ",", where 1,234 could be either
	Case      string            // "merge" or "keep", for names that differ only in letter case
	Repeats   string            // "first" or "last", for rows that repeat a name and disagree

	Performers, Tasks io.Reader // tables that add capacities and costs, and demands and copies
	Sites             io.Reader // the performers' places, if not every point is one
}

func (o Options) keepsEveryPair() bool { return strings.EqualFold(strings.TrimSpace(o.Radius), "min") }

func (o Options) limit() int64 { return cmp.Or(o.MaxBytes, 4<<30) }

// A parser reads a format that is not a table, and notes what it chose.
type parser func([]byte, Options) (*problem.Instance, []string, error)

func strict(parse func([]byte) (*problem.Instance, error)) parser {
	return func(data []byte, _ Options) (*problem.Instance, []string, error) {
		in, err := parse(data)
		return in, nil, err
	}
}

var parsers = map[Format]parser{JSON: parseJSONWithin, ORLib: strict(parseORLib), ORLibRail: strict(parseRail), PACE: strict(parsePACE), Edges: parseGraph}

func (o Options) check() error {
	switch {
	case parsers[o.Format] == nil && o.Format != Auto && shapes[o.Format] == nil:
		return fmt.Errorf("unknown format %q; use json, matrix, lists, pairs, points, edges, orlib, orlib-rail or pace", o.Format)
	case !slices.Contains([]string{"", ".", ","}, o.Decimal):
		return fmt.Errorf(`--decimal is %q; use "." or ","`, o.Decimal)
	case !slices.Contains([]string{"", "merge", "keep"}, o.Case):
		return fmt.Errorf("--case is %q; use merge or keep", o.Case)
	case !slices.Contains([]string{"", "first", "last"}, o.Repeats):
		return fmt.Errorf("--repeats is %q; use first or last", o.Repeats)
	case o.Radius != "" && len(o.Accept) > 0:
		return errors.New("--radius and --accept each say which values count; give one of them")
	}
	return heading.CheckRoles(o.Columns)
}

// Read returns the validated instance in r.
func Read(r io.Reader, options Options) (*problem.Instance, error) {
	in, how, err := read(r, options)
	if err != nil {
		return nil, text.Abridged(err)
	}
	counts := fmt.Sprintf("%s: %s, %s", how.Format, text.Count(len(in.Performers), "performer"), text.Count(len(in.Tasks), "task"))
	if how.Summary = strings.Join(append([]string{counts}, how.notes...), ", "); options.Describe != nil {
		options.Describe(how.Summary)
	}
	if options.Inspect != nil {
		options.Inspect(how.Layout)
	}
	return in, nil
}

func read(r io.Reader, options Options) (in *problem.Instance, how reading, err error) {
	if err := options.check(); err != nil {
		return nil, how, err
	}
	f, err := load(r, options)
	if err != nil {
		return nil, how, err
	}
	var parse parser
	switch how.Format, parse = recognise(f, options); {
	case parse == nil:
		in, how, err = readTable(f, options)
	case how.Format == JSON && commentedJSON.Match(f.start()):
		err = errorAt(f.data, 0, jsonComment)
	case options.Transpose || options.NoNames || options.Radius != "" && how.Format != JSON || options.Performers != nil || options.Tasks != nil || options.Sites != nil:
		err = fmt.Errorf("this is %s, and --transpose, --no-names, --radius, --performers, --tasks and --sites are for tables; leave them out", how.Format)
	default:
		if err = options.checkAhead(how.Format, f.data); err == nil {
			in, how.notes, err = parse(f.data, options)
		}
	}
	if err != nil {
		return nil, how, err
	}
	for i := 0; options.UnitCost && i < len(in.Performers); i++ {
		in.Performers[i].Cost = nil
	}
	if options.Weighted {
		how.notes = append(how.notes, number.RoundWeights(in)...)
	}
	in.LeastRadius = options.keepsEveryPair()
	if err = in.Validate(); err != nil {
		how.notes = append(how.notes, number.RoundCosts(in)...)
		err = in.Validate()
	}
	how.notes = append(how.notes, f.notes...)
	return in, how, err
}

// errorAt returns an error that starts with the line of the given offset.
func errorAt(data []byte, offset int, format string, args ...any) error {
	before := data[:min(offset, len(data))]
	place := fmt.Sprintf("line %d", sheet.LineAt(data, offset))
	const longLine = 120
	if column := len(before) - bytes.LastIndexAny(before, "\r\n"); column > longLine {
		place += fmt.Sprintf(", column %d", column)
	}
	return fmt.Errorf("%s: %s", place, fmt.Sprintf(format, args...))
}

// argument spells a header as the value of a flag, for advice that can be pasted into a shell.
func argument(header string) string {
	if header = excerpt(header); header == "" || strings.ContainsFunc(header, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.N) && !strings.ContainsRune("_-.", r) }) {
		return strconv.Quote(header)
	}
	return header
}

// excerpt shortens input that an error quotes.
func excerpt[T string | []byte](raw T) string {
	const most = 40
	if len(raw) > most {
		return strings.ToValidUTF8(string(raw[:most]), "") + "..."
	}
	return string(raw)
}
