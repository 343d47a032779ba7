package flags

import (
	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/certify"
)

// AddCertificate adds the flags that ask for a certificate.
func AddCertificate(cmd *cobra.Command) *certify.Request {
	r, flags := &certify.Request{Console: cmd}, cmd.Flags()
	flags.StringVar(&r.Dir, "certificate", "", "afterwards, write a model and a proof for the checker VeriPB to this `folder`")
	flags.DurationVar(&r.TimeLimit, "certificate-time-limit", 0, "then settle for the bound certified so far (default: none, or after a stopped search twice its time)")
	flags.Int64Var(&r.Megabytes, "certificate-max-mb", 10_000, "give up on a proof of over this many MiB")
	return r
}
