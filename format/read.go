// Package format reads instances and writes results.
//
// It reads muster's JSON; tables in CSV, TSV or XLSX; OR-Library set-cover files; and PACE dominating-set and
// hitting-set files. Any of them may be gzipped. An error names the line, the cell, or the task or performer, and
// says what to do about it.
package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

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
)

// Options says how to read an instance. The zero value recognises all that it can, and refuses what is ambiguous.
// Each field is the command-line flag of the same name, as errors call it; all from Sheet on are for tables only.
type Options struct {
	Format   Format
	Encoding string // such as "windows-1251", for text that is not Unicode
	MaxBytes int64  // the largest input, unpacked; 0 means 4 GiB
	// Describe, if set, is told in one line how the input was understood.
	Describe func(summary string)

	Sheet     string            // of a workbook; by default its first with a table
	Transpose bool              // the matrix has a row for each task
	Columns   map[string]string // the header of the column that has a role, such as "performer"; "" for none
	Ignore    []string          // headers of columns to leave out
	Accept    []string          // the only values that mean "can do"
	Radius    string            // such as "5km"; values are then distances
	Separator string            // between the tasks in a list
	Decimal   string            // "." or ",", where 1,234 could be either
	Case      string            // "merge" or "keep", for names that differ only in letter case
	Repeats   string            // "first" or "last", for rows that repeat a name and disagree

	Performers, Tasks io.Reader // tables that add capacities and costs, and demands and copies
	Sites             io.Reader // the performers' places, if not every point is one
}

func (o Options) limit() int64 { return cmp.Or(o.MaxBytes, 4<<30) }

var parsers = map[Format]func([]byte) (*problem.Instance, error){JSON: parseJSON, ORLib: parseORLib, ORLibRail: parseRail, PACE: parsePACE}

func (o Options) check() error {
	switch {
	case parsers[o.Format] == nil && o.Format != Auto && shapes[o.Format] == nil:
		return fmt.Errorf("unknown format %q; use json, matrix, lists, pairs, points, orlib, orlib-rail or pace", o.Format)
	case !slices.Contains([]string{"", ".", ","}, o.Decimal):
		return fmt.Errorf(`--decimal is %q; use "." or ","`, o.Decimal)
	case !slices.Contains([]string{"", "merge", "keep"}, o.Case):
		return fmt.Errorf("--case is %q; use merge or keep", o.Case)
	case !slices.Contains([]string{"", "first", "last"}, o.Repeats):
		return fmt.Errorf("--repeats is %q; use first or last", o.Repeats)
	case o.Radius != "" && len(o.Accept) > 0:
		return errors.New("--radius and --accept each say which values count; give one of them")
	}
	return checkRoles(o.Columns)
}

// Read returns the validated instance in r.
func Read(r io.Reader, options Options) (in *problem.Instance, err error) {
	if err := options.check(); err != nil {
		return nil, err
	}
	f, err := load(r, options)
	if err != nil {
		return nil, err
	}
	var notes []string
	kind, parse := recognise(f, options.Format)
	switch {
	case parse == nil:
		in, kind, notes, err = readTable(f, options)
	case options.Transpose || options.Radius != "" || options.Performers != nil || options.Tasks != nil || options.Sites != nil:
		err = fmt.Errorf("this is %s, and --transpose, --radius, --performers, --tasks and --sites are for tables; leave them out", kind)
	default:
		in, err = parse(f.data)
	}
	if err == nil {
		err = in.Validate()
	}
	if err != nil {
		return nil, err
	}
	if options.Describe != nil {
		counts := fmt.Sprintf("%s: %s, %s", kind, text.Count(len(in.Performers), "performer"), text.Count(len(in.Tasks), "task"))
		options.Describe(strings.Join(slices.Concat([]string{counts}, notes, f.notes), ", "))
	}
	return in, nil
}

// file is a workbook, or UTF-8 text that holds more than white space.
type file struct {
	data       []byte
	isWorkbook bool
	notes      []string
}

func load(r io.Reader, options Options) (f file, err error) {
	if f.data, err = sheet.Load(r, options.limit()); err != nil {
		return f, err
	}
	if f.isWorkbook = sheet.IsWorkbook(f.data); f.isWorkbook {
		return f, nil
	}
	var codePage string
	if f.data, codePage, err = sheet.Decode(f.data, options.Encoding); codePage != "" {
		f.notes = []string{"read as " + codePage}
	}
	if err == nil && newWords(f.data).next() == nil {
		err = errors.New("the input is empty")
	}
	return f, err
}

// recognise returns a format and its parser, which is nil for a table.
func recognise(f file, given Format) (Format, func([]byte) (*problem.Instance, error)) {
	if given != Auto || f.isWorkbook {
		return given, parsers[given]
	}
	w := newWords(f.data)
	first := *w
	switch word := first.next(); {
	case word[0] == '{' || word[0] == '[' && !bytes.ContainsAny(word[1:], "abcdefghijklmnopqrstuvwxyz"):
		return JSON, parseJSON
	case isDigits(word) && isDigits(first.next()):
		return ORLib, parseEitherORLib
	}
	if skipComments(w); string(w.next()) == "p" && slices.Contains([]string{"ds", "hs", "td", "edge"}, string(w.next())) {
		return PACE, parsePACE
	}
	return Auto, nil
}

func isDigits(word []byte) bool { return len(bytes.Trim(word, "0123456789")) == 0 }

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

// excerpt shortens input that an error quotes.
func excerpt[T string | []byte](raw T) string {
	const most = 40
	if len(raw) > most {
		return strings.ToValidUTF8(string(raw[:most]), "") + "..."
	}
	return string(raw)
}
