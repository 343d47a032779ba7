package access

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

func TestATokenHasItsOwnRoleAndOnlyInItsOwnCluster(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		tokens := rapid.SliceOfNDistinct(rapid.StringMatching(`[ -~]{1,80}`), 2, 2, rapid.ID).Draw(t, "tokens")
		ours, theirs := Keys{Token: tokens[0]}, Keys{Token: tokens[1]}
		want := map[string]Role{ours.Token: Cluster, theirs.Token: Stranger, "": Stranger}
		for _, role := range Derived {
			token := ours.TokenFor(role)
			want[token], want[theirs.TokenFor(role)], want[token[:len(token)-1]] = role, Stranger, Stranger
			for _, other := range Derived {
				// Neither deriving again from a role's token nor changing its prefix gives another role.
				want[Keys{Token: token}.TokenFor(other)] = Stranger
				if other != role {
					want[string(other)+"."+strings.TrimPrefix(token, string(role)+".")] = Stranger
				}
			}
			if claims := (Keys{Token: token}).Claims(); claims != role && role != Monitor {
				t.Fatalf("the token of %s claims to be of %s", role, claims)
			}
		}
		for token, role := range want {
			if got := ours.RoleOf(token); got != role || (Keys{}).RoleOf(token) != Cluster {
				t.Fatalf("%q has the role %q, want %q, and every right where no token is set", token, got, role)
			}
		}
		if sign := ours.Sign([]byte("a")); bytes.Equal(sign, theirs.Sign([]byte("a"))) || bytes.Equal(sign, ours.Sign([]byte("b"))) {
			t.Fatal("a signature must depend on the token and on the challenge")
		}
	})
}

// Deployed tokens, and the Helm chart that computes them too, rely on this formula.
func TestDerivedTokensKeepTheirForm(t *testing.T) {
	k := Keys{Token: "secret"}
	if k.TokenFor(Worker) != fmt.Sprintf("worker.%x", sha256.Sum256([]byte("worker:secret"))) ||
		k.TokenFor(Monitor) != fmt.Sprintf("%x", sha256.Sum256([]byte("monitor:secret"))) {
		t.Error(k.TokenFor(Worker), k.TokenFor(Monitor))
	}
}

func TestAnAddressReadsBackAndLeavesRoomForItsFourPorts(t *testing.T) {
	for _, host := range []string{"127.0.0.1", "::1", "localhost", ""} {
		for port, valid := range map[int]bool{-1: false, 0: false, 1: true, 7420: true, 65532: true, 65533: false} {
			a := Address{host, port}
			if back, err := ParseAddress(" " + a.String()); (err == nil) != valid || valid && back != a {
				t.Errorf("%v reads back as %v (%v)", a, back, err)
			}
			if ports := []int{a.NATS().Port, a.Routes().Port, a.Raft().Port}; !slices.Equal(ports, []int{port + 1, port + 2, port + 3}) {
				t.Errorf("%v has the ports %v", a, ports)
			}
		}
	}
	for _, text := range []string{"", "localhost", "localhost:http", "::1:7420", "user@localhost:7420", "localhost/v1:7420"} {
		if _, err := ParseAddresses("peers", []string{text}); err == nil || !strings.HasPrefix(err.Error(), "--peers: ") {
			t.Errorf("%q gives the error %v", text, err)
		}
	}
}

func TestOnlyThisMachineIsLoopback(t *testing.T) {
	for host, want := range map[string]bool{
		"localhost": true, "LOCALHOST": true, "127.0.0.1": true, "127.8.8.8": true, "::1": true,
		"": false, "0.0.0.0": false, "::": false, "192.0.2.1": false, "localhost.example": false, "127.0.0.1.example": false,
	} {
		if IsLoopback(host) != want {
			t.Errorf("IsLoopback(%q) should be %v", host, want)
		}
	}
}

func TestServersSpeakTLSIfAnyIsHTTPS(t *testing.T) {
	for list, want := range map[string]string{
		"":                                "{[127.0.0.1:7420] false}",
		"localhost:1 http://localhost:2/": "{[localhost:1 localhost:2] false}",
		"https://localhost:1 [::1]:2":     "{[localhost:1 [::1]:2] true}",
	} {
		if servers, err := ParseServers(strings.Fields(list), Keys{}); err != nil || fmt.Sprint(servers) != want {
			t.Errorf("%q gives %v (%v), want %s", list, servers, err, want)
		}
	}
}
