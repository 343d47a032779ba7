package files

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/host"
	"github.com/muster/muster/internal/atomicfile"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/problem"
)

// Output says where a result goes: to standard output, and to files.
type Output struct {
	Console Console
	JSON    bool     // print JSON and not text
	Files   []string // the values of -o
	Curve   bool     // what is written is a curve
}

// Paths returns the files to write. An empty value of -o names none.
func (o *Output) Paths() []string {
	return slices.DeleteFunc(slices.Clone(o.Files), func(path string) bool { return path == "" })
}

func formatOf(path string) string {
	return cmp.Or(strings.TrimPrefix(strings.ToLower(filepath.Ext(path)), "."), "json")
}

// Check refuses, before the search, a file that could not be written after it.
func (o *Output) Check(inputs ...string) error {
	for _, path := range o.Paths() {
		if o.Curve && report.CurveFormats[formatOf(path)] == nil {
			return exit.Usagef("-o %s: a curve's file ends in %s", Name(path), report.CurveFormatNames)
		}
		if _, known := report.Formats[formatOf(path)]; !known {
			return exit.Usagef("-o %s: a result's file ends in %s", Name(path), report.FormatNames)
		}
		if slices.ContainsFunc(inputs, func(input string) bool { return Same(input, path) }) {
			return exit.Usagef("-o %s would overwrite an input; choose another name", Name(path))
		}
		if err := atomicfile.Check(path); err != nil {
			return err
		}
	}
	return nil
}

// Suits refuses, before the search, a file whose format cannot show this instance, such as a map without places.
func (o *Output) Suits(in *problem.Instance) error {
	for _, path := range o.Paths() {
		if format, known := report.Formats[formatOf(path)]; known {
			if err := format.Check(in); err != nil {
				return err
			}
		}
	}
	return nil
}

// Same reports whether two paths name one file.
func Same(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

// Write prints a report and writes it to the files, as Deliver does.
func (o *Output) Write(r *report.Report) error {
	if h, hosted := o.Console.ErrOrStderr().(*host.Host); hosted {
		h.Reported(r)
	}
	return o.Deliver(r.Result.Status, func(format string, w io.Writer) error { return report.Formats[format].Write(r, w) })
}

// WriteCurve is Write for a curve. The exit status is that of the last point that has a team or is proved infeasible.
func (o *Output) WriteCurve(c *report.CurveReport) error {
	status := problem.Unknown
	for _, point := range c.Curve.Points {
		// Small sizes that are infeasible say nothing about the larger ones that a stopped curve did not reach.
		if point.Objective != nil || point.Status == problem.Infeasible && c.Curve.StopReason == problem.StopProved {
			status = point.Status
		}
	}
	return o.Deliver(status, func(format string, w io.Writer) error { return report.CurveFormats[format](c, w) })
}

// Deliver writes a result to each file and prints it, even if one of these fails. Without an error it returns the
// result's exit status.
func (o *Output) Deliver(status problem.Status, write func(format string, w io.Writer) error) (err error) {
	for _, path := range o.Paths() {
		err = errors.Join(err, atomicfile.Write(path, func(w io.Writer) error { return write(formatOf(path), w) }))
	}
	switch err = errors.Join(err, write(map[bool]string{false: "txt", true: "json"}[o.JSON], o.Console.OutOrStdout())); {
	case err != nil:
		return err
	case status == problem.Infeasible:
		return exit.Infeasible
	case status == problem.Unknown:
		return exit.Unknown
	}
	return nil
}
