package main

import (
	"cmp"

	"github.com/spf13/cobra"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/transport"
)

func addToken(cmd *cobra.Command, s *transport.Credentials) {
	cmd.Flags().StringVar(&s.Token, "token", "", "the cluster's token, or a role's; other users of this machine can see a flag, so prefer --token-file")
	cmd.Flags().StringVar(&s.TokenFile, "token-file", "", "`file` that holds the token")
}

func addNATSCredentials(cmd *cobra.Command, s *transport.Credentials) {
	cmd.Flags().StringVar(&s.NATSCA, "nats-ca", "", "`file` of the CA of your own NATS, or \"system\" for a public one (default: as --tls-ca); turns TLS on")
	cmd.Flags().StringVar(&s.NATSCreds, "nats-creds", "", ".creds `file` for your own NATS, which is then not sent the token")
}

func addCredentials(cmd *cobra.Command) *transport.Credentials {
	s, flags := &transport.Credentials{}, cmd.Flags()
	addToken(cmd, s)
	flags.StringVar(&s.CA, "tls-ca", "", "`file` of the CA that signed the coordinators' certificates; turns TLS on")
	flags.StringVar(&s.Cert, "tls-cert", "", "`file` of this node's certificate; only coordinators need one")
	flags.StringVar(&s.Key, "tls-key", "", "`file` of that certificate's key")
	return s
}

// servers holds the flags that say how to reach a cluster.
type servers struct {
	list        []string
	credentials *transport.Credentials
}

func addServers(cmd *cobra.Command) *servers {
	s := &servers{credentials: addCredentials(cmd)}
	cmd.Flags().StringSliceVar(&s.list, "server", []string{access.DefaultAddress}, "the coordinators' addresses, as `A,B,C`")
	return s
}

func (s *servers) validate() error {
	if len(s.list) == 0 {
		return exit.Usagef("--server is empty; give a coordinator's address, as in %s", access.DefaultAddress)
	}
	if _, err := access.ParseServers(s.list, access.Keys{}); err != nil {
		return exit.Usagef("%w", err)
	}
	return nil
}

// asClient makes a command call run with a client of the cluster. It is for commands about jobs.
func asClient(cmd *cobra.Command, run func(c *client.Client, args []string) error) *cobra.Command {
	return addServers(cmd).asClient(cmd, run)
}

func (s *servers) asClient(cmd *cobra.Command, run func(c *client.Client, args []string) error) *cobra.Command {
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		c, err := client.New(s.list, *s.credentials)
		if err := cmp.Or(s.validate(), err); err != nil {
			return err
		}
		return run(c, args)
	}
	return cmd
}

// asCaller makes a command call run with an api.Caller. It is for commands about the cluster itself, which package client lacks.
func asCaller(cmd *cobra.Command, run func(caller *api.Caller, args []string) error) *cobra.Command {
	s := addServers(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		caller, err := s.caller()
		if err != nil {
			return err
		}
		return run(caller, args)
	}
	return cmd
}

func (s *servers) caller() (*api.Caller, error) {
	keys, err := s.credentials.Load()
	if err := cmp.Or(s.validate(), err); err != nil {
		return nil, err
	}
	parsed, _ := access.ParseServers(s.list, keys)
	return api.NewCaller(parsed, keys), nil
}
