package main

import (
	"cmp"
	"path/filepath"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/certificate"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/flags"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/cmd/muster/internal/solver"
	"github.com/muster/muster/problem"
)

func solveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Find the smallest team on this machine",
		Long: `Solve finds the smallest (or cheapest) team for an instance, and proves it. With --max-team or
--budget it finds the most work within those limits, and with --cover the cheapest team for a share of it.

FILE is a table in CSV or XLSX (a matrix, lists, pairs, distances or places), muster's JSON, or a
benchmark file, and may be gzipped; "-" is standard input. At the time limit, or on Ctrl-C,
solve prints the best team so far with its lower bound.`,
		Example: `  muster solve examples/on-call.json
  muster solve examples/on-call.json --exclude Priya --allow-unassigned
  muster solve examples/relays.csv --radius 9km --capacity 6 -o relays.html
  muster solve examples/clinics.csv --radius 4km --max-team 5
  muster solve examples/clinics.csv --radius min --max-team 5
  muster solve scp41.txt --capacity 12 --time-limit 90s -o team.json
  muster solve examples/on-call.json --certificate proof
  muster solve demo.json --method paper-bnb
  muster solve hard.json --workers 8 --data-dir proof    # run it again to resume`,
		Args: takes(1),
	}
	search, input, output := flags.AddSearch(cmd), flags.AddInput(cmd).WithQuestion(), flags.AddOutput(cmd)
	proof := flags.AddCertificate(cmd)
	input.StatesAssumptions = true
	var o solver.Options
	flags.AddThreads(cmd, &o.Threads)
	cmd.Flags().IntVar(&o.Workers, "workers", 0, "run an embedded cluster with this many one-thread workers")
	cmd.Flags().StringVar(&o.DataDir, "data-dir", "", "keep the embedded cluster's proof in this `folder`, and resume from it")
	cmd.Flags().BoolVar(&o.Stats, "stats", false, "print where the time went and what each technique did, on standard error")
	cmd.Flags().StringSliceVar(&o.Off, "off", nil, "techniques to go without, as `restarts,cores`; the optimum is the same")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if err := cmp.Or(search.Check(), input.CheckSearch(), flags.CheckThreads("threads", o.Threads), flags.CheckThreads("workers", o.Workers), output.Check(input.Files(args[0])...)); err != nil {
			return err
		}
		if err := (bnb.Options{Off: o.Off}).Validate(); err != nil {
			return exit.Usagef("--off: %w", err)
		}
		if err := proof.Check(input.Overrides.Question, input.Files(args[0])...); err != nil {
			return err
		}
		if o.Job, err = search.Options(); err != nil {
			return err
		}
		o.Job.Name, o.Display, proof.Quiet = filepath.Base(args[0]), search.Display(), search.Quiet
		report, err := solver.Solve(cmd.Context(), o, func() (*problem.Instance, error) {
			in, err := input.Read(args[0])
			if err != nil {
				return nil, err
			}
			return in, output.Suits(in)
		})
		if err != nil {
			return err
		}
		if o.Stats && len(report.History) > 0 {
			err = show.Counts(cmd.ErrOrStderr(), report.Result, report.History[0].Seconds)
		}
		return proof.After(cmp.Or(output.Write(report), err), func() error {
			crew := certificate.Crew{Size: func() int { return cmp.Or(o.Workers, o.Threads, runtime.GOMAXPROCS(0)) }}
			return proof.Write(cmd.Context(), report.Instance, report.Result, crew, o.Display)
		})
	}
	return cmd
}
