// Package format reads instances and writes results.
//
// It reads muster's JSON; tables in CSV, TSV or XLSX; GeoJSON; OR-Library and PACE files; graphs; and reports of test coverage. Any of them may be
// gzipped. An error names the line, the cell, or the task or performer, and says what to do about it. Where a file
// has a likely reading and another that would change the answer, Read takes the likely one, and records that in the instance's
// Assumptions.
//
// This package only recognises the format and passes the file on. The readers are the internal packages jsonread, benchmark
// and tableread.
package format

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/benchmark"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/jsonread"
	"github.com/muster/muster/format/internal/number"
	"github.com/muster/muster/format/internal/tableread"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// A parser reads a format that is not a table. It also returns notes on the choices that it made, for the summary line, and puts
// any assumptions in the instance.
type parser func([]byte, input.Options) (*problem.Instance, []string, error)

func withoutOptions(parse func([]byte) (*problem.Instance, error)) parser {
	return func(data []byte, _ input.Options) (*problem.Instance, []string, error) {
		in, err := parse(data)
		return in, nil, err
	}
}

// parsers holds the parser of each format that is not a table.
var parsers = map[input.Format]parser{
	input.JSON:      jsonread.Instance,
	input.ORLib:     withoutOptions(benchmark.ParseORLib),
	input.ORLibRail: withoutOptions(benchmark.ParseRail),
	input.PACE:      withoutOptions(benchmark.ParsePACE),
	input.Edges:     benchmark.ParseGraph,
}

func checkOptions(o input.Options) error {
	switch {
	case parsers[o.Format] == nil && o.Format != input.Auto && !tableread.IsShape(o.Format):
		return fmt.Errorf("unknown format %q; use json, matrix, lists, pairs, points, edges, coverage, orlib, orlib-rail or pace", o.Format)
	case !slices.Contains([]string{"", ".", ","}, o.Decimal):
		return fmt.Errorf(`--decimal is %q; use "." or ","`, o.Decimal)
	case !slices.Contains([]string{"", "merge", "keep"}, o.Case):
		return fmt.Errorf("--case is %q; use merge or keep", o.Case)
	case !slices.Contains([]string{"", "first", "last"}, o.Repeats):
		return fmt.Errorf("--repeats is %q; use first or last", o.Repeats)
	case !slices.Contains([]string{"", "read", "skip"}, o.Hidden):
		return fmt.Errorf("--hidden is %q; use read or skip", o.Hidden)
	case !slices.Contains([]string{"", "yes", "no"}, o.Mirror):
		return fmt.Errorf("--mirror is %q; use yes or no", o.Mirror)
	case slices.ContainsFunc(o.Split, func(by string) bool { return strings.TrimSpace(by) == "" }):
		return errors.New(`--split has an empty item; use a mark such as /, a word such as and, ranges or none, and for spaces give --separator " "`)
	case o.Radius != "" && len(o.Accept) > 0:
		return errors.New("--radius and --accept each say which values count; give one of them")
	}
	return heading.CheckRoles(o.Columns)
}

// Read returns the validated instance in r.
func Read(r io.Reader, options Options) (*problem.Instance, error) {
	in, how, err := read(r, options.forReaders())
	if err != nil {
		return nil, text.Abridged(err)
	}
	layout := describe(in, how)
	if options.Describe != nil {
		options.Describe(layout.Summary)
	}
	if options.Inspect != nil {
		options.Inspect(layout)
	}
	return in, nil
}

func read(r io.Reader, options input.Options) (in *problem.Instance, how input.Layout, err error) {
	if err := checkOptions(options); err != nil {
		return nil, how, err
	}
	f, err := input.Load(r, options)
	if err != nil {
		return nil, how, err
	}
	var parse parser
	switch how.Format, parse = recognise(f, options); {
	case parse == nil:
		options.Format = how.Format
		in, how, err = tableread.Instance(f, options)
	case how.Format == input.JSON && jsonread.FollowsComment(f.Start()):
		err = jsonread.CommentError(f.Data)
	case options.Transpose || options.NoNames || options.Radius != "" && how.Format != input.JSON || options.Performers != nil || options.Tasks != nil || options.Sites != nil:
		err = fmt.Errorf("this is %s, and --transpose, --no-names, --radius, --performers, --tasks and --sites are for tables; leave them out", how.Format)
	default:
		if err = checkDeclaredSize(options, how.Format, f.Data); err == nil {
			in, how.Notes, err = parse(f.Data, options)
		}
	}
	if err != nil {
		return nil, how, err
	}
	in.Assumptions = slices.Concat(in.Assumptions, how.Assumptions, idleFlags(f, options, how.Format))
	for i := 0; options.UnitCost && i < len(in.Performers); i++ {
		in.Performers[i].Cost = nil
	}
	if options.Weighted {
		how.Notes = append(how.Notes, number.RoundWeights(in)...)
	}
	in.LeastRadius = options.KeepsEveryPair()
	if err = in.Validate(); err != nil {
		how.Notes = append(how.Notes, number.RoundCosts(in)...)
		err = in.Validate()
	}
	how.Notes = append(how.Notes, f.Notes...)
	return in, how, err
}

// checkDeclaredSize applies the limits that follow from MaxBytes to a file that is not a table, before memory is spent on it.
func checkDeclaredSize(options input.Options, format input.Format, data []byte) error {
	switch {
	case options.MaxBytes == 0:
		return nil
	case format == input.JSON:
		return jsonread.CheckSize(data, options)
	}
	return benchmark.CheckSize(format, data, options)
}
