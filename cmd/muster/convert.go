package main

import (
	"errors"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/muster/muster/bnb/certificate"
	"github.com/muster/muster/bnb/mip"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/cmd/muster/internal/flags"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/atomicfile"
	"github.com/muster/muster/internal/report"
	"github.com/muster/muster/problem"
)

type instanceWriter func(io.Writer, *problem.Instance) error

var convertersByExtension = map[string]instanceWriter{
	".json": format.WriteInstance, ".csv": report.WriteMatrix, ".lp": asProgram((*mip.Program).WriteLP), ".mps": asProgram((*mip.Program).WriteMPS),
	".opb": writeOPB,
}

func asProgram(write func(*mip.Program, io.Writer) error) instanceWriter {
	return func(w io.Writer, in *problem.Instance) error {
		program, err := mip.New(in)
		if err != nil {
			return err
		}
		return write(program, w)
	}
}

func writeOPB(w io.Writer, in *problem.Instance) error {
	model, err := certificate.New(in)
	if err != nil {
		return err
	}
	return model.Write(w)
}

func convertCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "convert FILE -o OUT",
		Short: "Write an instance as JSON, as a matrix, or as a model for another solver",
		Long: `Convert writes an instance, with the flags' changes, in the format that OUT's extension names.
A .lp or .mps file is a mixed-integer program whose optimum is muster's, for any solver to confirm.
An .opb file is the pseudo-Boolean model that a certificate is about.`,
		Example: `  muster convert examples/on-call.json -o on-call.lp
  muster convert scp41.txt --capacity 12 -o scp41.json`,
		Args: takes(1),
	}
	input := flags.AddInput(cmd).WithQuestion()
	paths := flags.AddPaths(cmd, "the .json, .csv, .lp, .mps or .opb `file` to write (required); may be repeated")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		if err := input.Check(); err != nil {
			return err
		}
		if len(paths()) == 0 {
			return errNoConverter
		}
		for _, path := range paths() {
			if err := checkConversion(input, args[0], path); err != nil {
				return err
			}
		}
		in, err := input.Read(args[0])
		if err != nil {
			return err
		}
		for _, path := range paths() {
			write := convertersByExtension[strings.ToLower(filepath.Ext(path))]
			err = errors.Join(err, atomicfile.Write(path, func(w io.Writer) error { return write(w, in) }))
		}
		return err
	}
	return cmd
}

var errNoConverter = exit.Usagef("convert needs -o with a .json, .csv, .lp, .mps or .opb file")

// checkConversion refuses a target file that would overwrite an input, or whose format cannot hold what the flags ask for.
func checkConversion(input *flags.Input, source, target string) error {
	extension := strings.ToLower(filepath.Ext(target))
	isModel, q := extension == ".lp" || extension == ".mps" || extension == ".opb", &input.Overrides.Question
	switch {
	case convertersByExtension[extension] == nil:
		return errNoConverter
	case slices.ContainsFunc(input.Files(source), func(file string) bool { return files.Same(file, target) }):
		return exit.Usagef("-o %s would overwrite the instance; choose another name", files.Name(target))
	case input.Overrides.AllowUnassigned && !isModel:
		return exit.Usagef("a %s file cannot hold --allow-unassigned; give that flag when solving", extension)
	case (q.MaxTeam != nil || q.Budget != nil || q.Cover != nil) && !isModel:
		return exit.Usagef("a %s file cannot hold --max-team, --budget or --cover; give that flag when solving, or write a .lp, .mps or .opb model", extension)
	case q.Alternatives > 0 || q.Keep != nil || q.Assign != "":
		return exit.Usagef("no one file can hold --alternatives, --keep or --assign; give that flag when solving")
	}
	return nil
}
