package main

import (
	"crypto/tls"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/coordinator"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/transport"
)

// reply sends bytes to a port of a test's own coordinator, and returns all that comes back until it hangs up.
func reply(t *testing.T, address access.Address, secure *tls.Config, greeting int, message string) string {
	t.Helper()
	conn, err := net.Dial("tcp", address.String())
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	_ = conn.SetDeadline(time.Now().Add(time.Minute))
	_, _ = conn.Read(make([]byte, greeting))
	if secure != nil {
		secure.ServerName = address.Host
		conn = tls.Client(conn, secure)
	}
	_, _ = io.WriteString(conn, message)
	answer, err := io.ReadAll(conn)
	if os.IsTimeout(err) {
		t.Errorf("%v did not hang up", address)
	}
	if err != nil {
		answer = append(answer, err.Error()...)
	}
	return string(answer)
}

const (
	natsHello = "CONNECT {\"name\":\"stranger\"}\r\nPING\r\n"
	infoLine  = 1 << 16
	// A wrong answer to the challenge, and then an empty RequestVote, to which Raft would reply.
	raftHello = "0123456789abcdef0123456789abcdef\x01\x80"
)

func TestEachPortRefusesAStranger(t *testing.T) {
	t.Parallel()
	for _, secure := range []bool{false, true} {
		c, dir := newCluster(t, 3), t.TempDir()
		muster(t, "certs", "--dir", dir)
		token, _ := os.ReadFile(filepath.Join(dir, "token"))
		var trusting []string
		var withoutCertificate *tls.Config
		if secure {
			trusting = []string{"--tls-ca", filepath.Join(dir, "ca.crt")}
			c.own = []string{"--tls-cert", filepath.Join(dir, "localhost.crt"), "--tls-key", filepath.Join(dir, "localhost.key")}
			credentials, _ := transport.Credentials{CA: trusting[1]}.Load()
			withoutCertificate = credentials.ClientTLS()
		}
		c.flags, c.own = slices.Concat(trusting, []string{"--token-file", filepath.Join(dir, "token")}), append(c.own, "--log-level=debug")
		worker := c.startAll().start("worker", "--log-level=debug")
		sameOptimum(t, example, c.run("submit", example, "--wait", "--json"))

		for _, command := range []string{"jobs", "worker"} {
			for _, wrong := range []string{"", "wrong"} {
				p := start(t, append([]string{command, "--server", c.addresses[0], "--token", wrong}, trusting...)...)
				if p.finish(t, exit.Error); !strings.Contains(p.stderr.String(), "--token") {
					t.Errorf("%s with the token %q: want advice on the token", command, wrong)
				}
			}
		}
		address, _ := access.ParseAddress(c.addresses[0])
		routes, raft := reply(t, address.Routes(), nil, infoLine, natsHello), reply(t, address.Raft(), nil, 32, raftHello)
		if !secure && (!strings.Contains(routes, "Authorization Violation") || strings.Contains(raft, "Term")) {
			t.Errorf("a route got %q and Raft %q", routes, raft)
		}
		if secure {
			start(t, "jobs", "--server", c.addresses[0], "--token-file", filepath.Join(dir, "token")).finish(t, exit.Error)
			for _, port := range []access.Address{address.Routes(), address.Raft()} {
				if got := reply(t, port, withoutCertificate, 0, natsHello); !strings.Contains(got, "certificate required") {
					t.Errorf("%v, without a certificate: %q", port, got)
				}
			}
		}
		for _, p := range append(c.coordinators, worker) {
			if p.kill(); strings.Contains(p.stderr.String(), strings.TrimSpace(string(token))) {
				t.Error("the token is in a log")
			}
		}
	}
}

func TestAWebPageCannotDriveALoopbackCoordinator(t *testing.T) {
	c := startCluster(t, 1)
	for _, page := range []func(*http.Request){
		func(r *http.Request) { r.Header.Set("Origin", "http://elsewhere.invalid") },
		func(r *http.Request) { r.Header.Set("Sec-Fetch-Site", "same-site") },
		func(r *http.Request) { r.Host = "rebound.invalid" },
	} {
		request, _ := http.NewRequest(http.MethodPost, "http://"+c.addresses[0]+"/v1/jobs", strings.NewReader("p ds 1 0"))
		page(request)
		answer, err := http.DefaultClient.Do(request)
		if err != nil {
			t.Fatal(err)
		}
		if answer.Body.Close(); answer.StatusCode != http.StatusForbidden {
			t.Errorf("%v to %s: got %s", request.Header, request.Host, answer.Status)
		}
	}
}

func TestListeningBeyondLoopbackNeedsATokenOrConsent(t *testing.T) {
	f := coordinator.Config{Listen: ":7420"}
	consenting, guarded := f, f
	consenting.Insecure, guarded.Credentials.Token = true, "secret"
	for k, config := range []coordinator.Config{f, consenting, guarded} {
		if err := config.Validate(); (err != nil) != (k == 0) {
			t.Errorf("case %d: got %v", k, err)
		}
	}
}
