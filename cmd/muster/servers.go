package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/transport"
)

func addCredentials(cmd *cobra.Command) *access.Sources {
	s, flags := &access.Sources{}, cmd.Flags()
	flags.StringVar(&s.Token, "token", "", "the cluster's token; other users of this machine can see a flag, so prefer --token-file")
	flags.StringVar(&s.TokenFile, "token-file", "", "`file` that holds the cluster's token")
	flags.StringVar(&s.CA, "tls-ca", "", "`file` of the CA that signed the coordinators' certificates; turns TLS on")
	flags.StringVar(&s.Cert, "tls-cert", "", "`file` of this node's certificate; only coordinators need one")
	flags.StringVar(&s.Key, "tls-key", "", "`file` of that certificate's key")
	return s
}

func parseAddresses(flag string, list []string) (addresses []transport.Address, err error) {
	for _, text := range list {
		address, err := transport.ParseAddress(text)
		if err != nil {
			return nil, usagef("--%s: %w", flag, err)
		}
		addresses = append(addresses, address)
	}
	return addresses, nil
}

// servers holds the flags that say how to reach a cluster.
type servers struct {
	list    []string
	sources *access.Sources
}

// remote is a cluster as its workers and clients see it.
type remote struct {
	addresses   []transport.Address
	secure      bool
	credentials access.Credentials
}

func addServers(cmd *cobra.Command) *servers {
	s := &servers{sources: addCredentials(cmd)}
	cmd.Flags().StringSliceVar(&s.list, "server", []string{transport.DefaultAddress}, "the coordinators' addresses, as `A,B,C`")
	return s
}

func (s *servers) remote() (r remote, err error) {
	if len(s.list) == 0 {
		return r, usagef("--server is empty; give a coordinator's address, as in %s", transport.DefaultAddress)
	}
	if r.credentials, err = s.sources.Load(); err != nil {
		return r, err
	}
	r.secure = r.credentials.HasAuthority()
	var plain []string
	for _, server := range s.list {
		server, secure := strings.CutPrefix(strings.TrimSuffix(strings.TrimPrefix(server, "http://"), "/"), "https://")
		plain, r.secure = append(plain, server), r.secure || secure
	}
	r.addresses, err = parseAddresses("server", plain)
	return r, err
}

func (s *servers) client() (*api.Client, error) {
	r, err := s.remote()
	var names []string
	for _, address := range r.addresses {
		names = append(names, address.String())
	}
	return api.NewClient(names, r.secure, r.credentials), err
}

// asClient completes a command that talks to a cluster.
func asClient(cmd *cobra.Command, run func(client *api.Client, args []string) error) *cobra.Command {
	servers := addServers(cmd)
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		client, err := servers.client()
		if err != nil {
			return err
		}
		return run(client, args)
	}
	return cmd
}
