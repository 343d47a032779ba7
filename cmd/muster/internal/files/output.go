package files

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/host"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/problem"
)

// Output holds the flags that say where a result goes.
type Output struct {
	cmd   *cobra.Command
	JSON  bool
	Path  string
	Curve bool // what is written is a curve
}

// NewOutput returns an output that only prints.
func NewOutput(cmd *cobra.Command) *Output { return &Output{cmd: cmd} }

// AddOutput adds the flags to a command.
func AddOutput(cmd *cobra.Command) *Output {
	o := NewOutput(cmd)
	cmd.Flags().BoolVar(&o.JSON, "json", false, "print the result as JSON")
	cmd.Flags().StringVarP(&o.Path, "output", "o", "", "also write the result to this `file`, which ends in "+report.FormatNames)
	return o
}

func (o *Output) format() string {
	return cmp.Or(strings.TrimPrefix(strings.ToLower(filepath.Ext(o.Path)), "."), "json")
}

// Check refuses, before the search, a file that could not be written after it.
func (o *Output) Check(inputs ...string) error {
	if o.Path == "" {
		return nil
	}
	if o.Curve && report.CurveFormats[o.format()] == nil {
		return exit.Usagef("-o %s: a curve's file ends in %s", Name(o.Path), report.CurveFormatNames)
	}
	if _, known := report.Formats[o.format()]; !known {
		return exit.Usagef("-o %s: a result's file ends in %s", Name(o.Path), report.FormatNames)
	}
	for _, input := range inputs {
		if Same(input, o.Path) {
			return exit.Usagef("-o %s would overwrite an input; choose another name", Name(o.Path))
		}
	}
	return Check(o.Path)
}

// Suits is Check for what depends on the instance.
func (o *Output) Suits(in *problem.Instance) error {
	if format, known := report.Formats[o.format()]; known {
		return format.Check(in)
	}
	return nil
}

// Same reports whether two paths name one file.
func Same(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

// Write delivers a report.
func (o *Output) Write(r *report.Report) error {
	if h, hosted := o.cmd.ErrOrStderr().(*host.Host); hosted {
		h.Reported(r)
	}
	return o.Deliver(r.Result.Status, func(format string, w io.Writer) error { return report.Formats[format].Write(r, w) })
}

// WriteCurve delivers a curve. Its status is that of its last point.
func (o *Output) WriteCurve(c *report.CurveReport) error {
	status := problem.Unknown
	for _, point := range c.Curve.Points {
		if point.Status != problem.Unknown {
			status = point.Status
		}
	}
	return o.Deliver(status, func(format string, w io.Writer) error { return report.CurveFormats[format](c, w) })
}

// Deliver writes a result to the file and prints it, each even if the other fails. Without an error it returns the
// result's exit status.
func (o *Output) Deliver(status problem.Status, write func(format string, w io.Writer) error) (err error) {
	if o.Path != "" {
		err = Write(o.Path, func(w io.Writer) error { return write(o.format(), w) })
	}
	switch err = errors.Join(err, write(map[bool]string{false: "txt", true: "json"}[o.JSON], o.cmd.OutOrStdout())); {
	case err != nil:
		return err
	case status == problem.Infeasible:
		return exit.Infeasible
	case status == problem.Unknown:
		return exit.Unknown
	}
	return nil
}
