package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/outfile"
	"github.com/muster/muster/problem"
)

// output holds the flags that say where a result goes.
type output struct {
	cmd  *cobra.Command
	json bool
	path string
}

type resultWriter func(io.Writer, *problem.Instance, *problem.Result) error

func writeJSON(w io.Writer, _ *problem.Instance, r *problem.Result) error {
	return format.WriteResult(w, r)
}

var writersByExtension = map[string]resultWriter{"": writeJSON, ".json": writeJSON, ".txt": format.WriteText}

func addOutput(cmd *cobra.Command) *output {
	o := &output{cmd: cmd}
	cmd.Flags().BoolVar(&o.json, "json", false, "print the result as JSON")
	cmd.Flags().StringVarP(&o.path, "output", "o", "", "also write the result to this .json or .txt `file`")
	return o
}

func (o *output) fileWriter() resultWriter {
	return writersByExtension[strings.ToLower(filepath.Ext(o.path))]
}

func (o *output) needsInstance() bool {
	return !o.json || o.path != "" && !strings.EqualFold(filepath.Ext(o.path), ".json")
}

// check refuses, before the search, a file that could not be written after it.
func (o *output) check(inputs ...string) error {
	if o.path == "" {
		return nil
	}
	if o.fileWriter() == nil {
		return usagef("-o %s: a result is written as .json or .txt", displayName(o.path))
	}
	for _, input := range inputs {
		if sameFile(input, o.path) {
			return usagef("-o %s would overwrite the instance; choose another name", displayName(o.path))
		}
	}
	return outfile.Check(o.path)
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

// write writes the result to the file and prints it, each even if the other fails. Without an error it
// returns the result's exit status.
func (o *output) write(in *problem.Instance, r *problem.Result) (err error) {
	if o.path != "" {
		err = outfile.Write(o.path, func(w io.Writer) error { return o.fileWriter()(w, in, r) })
	}
	show := format.WriteText
	if o.json {
		show = writeJSON
	}
	switch err = errors.Join(err, show(o.cmd.OutOrStdout(), in, r)); {
	case err != nil:
		return err
	case r.Status == problem.Infeasible:
		return exitInfeasible
	case r.Status == problem.Unknown:
		return exitUnknown
	}
	return nil
}
