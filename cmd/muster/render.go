package main

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/cmd/muster/internal/flags"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/problem"
)

// answer is what the Python package keeps of a search: a result with its history, or a curve.
type answer struct {
	Result  *problem.Result
	History []report.Mark
	Curve   *problem.Curve
}

// renderCommand writes an earlier answer as solve or curve would have. It exists only under hostedCommand.
func renderCommand() *cobra.Command {
	cmd := &cobra.Command{Use: "render FILE ANSWER", Args: takes(2)}
	input, output := flags.AddInput(cmd).WithQuestion(), flags.AddOutput(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		a, err := files.Read(cmd, args[1], func(r io.Reader) (a answer, err error) {
			err = json.NewDecoder(r).Decode(&a)
			return a, err
		})
		input.Curve, output.Curve = a.Curve != nil, a.Curve != nil
		if err := cmp.Or(err, output.Check(input.Files(args[0])...)); err != nil {
			return err
		}
		in, err := input.Read(args[0])
		if err != nil {
			return err
		}
		if a.Curve != nil {
			return output.WriteCurve(&report.CurveReport{Name: filepath.Base(args[0]), Instance: in, Curve: a.Curve})
		}
		if a.Result.Status != problem.Unknown {
			if err := problem.Check(in, a.Result); err != nil {
				return fmt.Errorf("the result no longer fits %s; if that has changed, solve it again: %w", files.Name(filepath.Base(args[0])), err)
			}
		}
		if err := output.Suits(in); err != nil {
			return err
		}
		return output.Write(&report.Report{Name: filepath.Base(args[0]), Instance: in, Result: a.Result, History: a.History})
	}
	return cmd
}
