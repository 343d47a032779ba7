package main

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/muster/muster/internal/outfile"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/problem"
)

// output holds the flags that say where a result goes.
type output struct {
	cmd  *cobra.Command
	json bool
	path string
}

func addOutput(cmd *cobra.Command) *output {
	o := &output{cmd: cmd}
	cmd.Flags().BoolVar(&o.json, "json", false, "print the result as JSON")
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "also write the result to this `file`, which ends in "+report.FormatNames)
	return o
}

func (o *output) format() string {
	return cmp.Or(strings.TrimPrefix(strings.ToLower(filepath.Ext(o.path)), "."), "json")
}

// check refuses, before the search, a file that could not be written after it.
func (o *output) check(inputs ...string) error {
	if o.path == "" {
		return nil
	}
	if _, known := report.Formats[o.format()]; !known {
		return usagef("-o %s: a result's file ends in %s", displayName(o.path), report.FormatNames)
	}
	for _, input := range inputs {
		if sameFile(input, o.path) {
			return usagef("-o %s would overwrite an input; choose another name", displayName(o.path))
		}
	}
	return outfile.Check(o.path)
}

// suits is check for what depends on the instance.
func (o *output) suits(in *problem.Instance) error {
	if format, known := report.Formats[o.format()]; known {
		return format.Check(in)
	}
	return nil
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

func (o *output) write(r *report.Report) error {
	return o.deliver(r.Result.Status, func(format string, w io.Writer) error { return report.Formats[format].Write(r, w) })
}

// deliver writes a result to the file and prints it, each even if the other fails. Without an error it returns the
// result's exit status.
func (o *output) deliver(status problem.Status, write func(format string, w io.Writer) error) (err error) {
	if o.path != "" {
		err = outfile.Write(o.path, func(w io.Writer) error { return write(o.format(), w) })
	}
	switch err = errors.Join(err, write(map[bool]string{false: "txt", true: "json"}[o.json], o.cmd.OutOrStdout())); {
	case err != nil:
		return err
	case status == problem.Infeasible:
		return exitInfeasible
	case status == problem.Unknown:
		return exitUnknown
	}
	return nil
}
