package access

import (
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"
)

// DefaultAddress is where a coordinator listens, and others look for it, unless told otherwise.
const DefaultAddress = "127.0.0.1:7420"

// Address is a coordinator's address. The HTTP API is on Port, NATS clients connect to Port+1, the NATS servers of other
// coordinators to Port+2, and Raft uses Port+3.
type Address struct {
	Host string
	Port int
}

// ParseAddress reads HOST:PORT.
func ParseAddress(s string) (Address, error) {
	const highestPort = 65535 - 3
	host, port, err := net.SplitHostPort(strings.TrimSpace(s))
	number, _ := strconv.Atoi(port)
	if err != nil || number < 1 || number > highestPort || strings.ContainsAny(host, "/@") {
		return Address{}, fmt.Errorf("%q is not an address; write HOST:PORT, as in %s, with a port from 1 to %d", s, DefaultAddress, highestPort)
	}
	return Address{host, number}, nil
}

// String returns the address of the HTTP API.
func (a Address) String() string { return net.JoinHostPort(a.Host, strconv.Itoa(a.Port)) }

// MarshalText makes structured logs show the address as HOST:PORT.
func (a Address) MarshalText() ([]byte, error) { return []byte(a.String()), nil }

// NATS returns the address for NATS clients.
func (a Address) NATS() Address { return Address{a.Host, a.Port + 1} }

// Routes returns the address for the other coordinators' NATS servers.
func (a Address) Routes() Address { return Address{a.Host, a.Port + 2} }

// Raft returns the address for Raft.
func (a Address) Raft() Address { return Address{a.Host, a.Port + 3} }

// Listen opens a TCP listener on the address. Its error says how to choose another.
func (a Address) Listen() (net.Listener, error) {
	listener, err := net.Listen("tcp", a.String())
	if err != nil {
		return nil, fmt.Errorf("%w; stop what uses that address, or choose another with --listen", err)
	}
	return listener, nil
}

// IsLoopback reports whether only this machine can reach the host.
func IsLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return strings.EqualFold(host, "localhost") || err == nil && ip.IsLoopback()
}

// ParseAddresses parses a list of HOST:PORT. flag is the name of the flag that gave the list, for the error.
func ParseAddresses(flag string, list []string) (addresses []Address, err error) {
	for _, text := range list {
		address, err := ParseAddress(text)
		if err != nil {
			return nil, fmt.Errorf("--%s: %w", flag, err)
		}
		addresses = append(addresses, address)
	}
	return addresses, nil
}

// Servers are a cluster's coordinators as its workers and clients see them.
type Servers struct {
	Addresses []Address
	Secure    bool // connect with TLS
}

// ParseServers parses the values of --server, each HOST:PORT with an optional http:// or https://. An empty list means
// DefaultAddress. TLS is on for all servers if any has https://, or if keys has a CA.
func ParseServers(list []string, keys Keys) (s Servers, err error) {
	if len(list) == 0 {
		list = []string{DefaultAddress}
	}
	s.Secure = keys.HasAuthority()
	var plain []string
	for _, server := range list {
		server, secure := strings.CutPrefix(strings.TrimSuffix(strings.TrimPrefix(server, "http://"), "/"), "https://")
		plain, s.Secure = append(plain, server), s.Secure || secure
	}
	s.Addresses, err = ParseAddresses("server", plain)
	return s, err
}
