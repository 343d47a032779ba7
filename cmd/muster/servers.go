package main

import (
	"github.com/spf13/cobra"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/transport"
)

// servers holds the flags that say how to reach a cluster.
type servers struct{ list []string }

func addServers(cmd *cobra.Command) *servers {
	s := &servers{}
	cmd.Flags().StringSliceVar(&s.list, "server", []string{transport.DefaultAddress}, "the coordinator's `address`")
	return s
}

func (s *servers) addresses() (addresses []transport.Address, err error) {
	if len(s.list) == 0 {
		return nil, usagef("--server is empty; give the coordinator's address, as in %s", transport.DefaultAddress)
	}
	for _, server := range s.list {
		address, err := transport.ParseAddress(server)
		if err != nil {
			return nil, usagef("--server: %w", err)
		}
		addresses = append(addresses, address)
	}
	return addresses, nil
}

func (s *servers) client() (client api.Client, err error) {
	addresses, err := s.addresses()
	for _, address := range addresses {
		client.Servers = append(client.Servers, address.String())
	}
	return client, err
}
