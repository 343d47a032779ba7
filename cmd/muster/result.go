package main

import (
	"bytes"
	"cmp"
	"context"

	"github.com/spf13/cobra"

	"github.com/muster/muster/bnb/certificate"
	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/batch"
	"github.com/muster/muster/cmd/muster/internal/flags"
	"github.com/muster/muster/cmd/muster/internal/show"
	"github.com/muster/muster/format"
	"github.com/muster/muster/problem"
)

func resultCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "result JOB",
		Short: "Print a job's result, or its best team so far",
		Example: `  job=$(muster submit hard.json)
  muster result $job
  muster result $job -o team.json
  muster result $job --certificate proof    # run it again to resume`,
		Args: takes(1),
	}
	output, proof, servers := flags.AddOutput(cmd), flags.AddCertificate(cmd), addServers(cmd)
	return servers.asClient(cmd, func(c *client.Client, args []string) error {
		if err := cmp.Or(output.Check(), proof.Check(problem.Question{})); err != nil {
			return err
		}
		result, err := batch.Fetch(cmd.Context(), c, args[0], output)
		return proof.After(err, func() error {
			in, err := servers.instance(cmd.Context(), args[0])
			if err != nil {
				return err
			}
			display := show.New(cmd.ErrOrStderr())
			prover := c.Prover(args[0], display.Line)
			return proof.Write(cmd.Context(), in, result, certificate.Crew{Size: prover.Size, Prove: prover.Prove}, display)
		})
	})
}

// instance downloads a job's instance, with its question.
func (s *servers) instance(ctx context.Context, id string) (*problem.Instance, error) {
	caller, err := s.caller()
	if err != nil {
		return nil, err
	}
	content, asked, err := caller.Instance(ctx, id)
	if err != nil {
		return nil, err
	}
	in, err := format.Read(bytes.NewReader(content), format.Options{Format: format.JSON})
	if err == nil {
		in.AllowUnassigned, in.Question = asked.AllowUnassigned, asked.Question
	}
	return in, err
}
