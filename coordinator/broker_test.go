package coordinator

import (
	"crypto/tls"
	"encoding/pem"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"

	"github.com/muster/muster/client"
	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
	"github.com/muster/muster/worker"
)

func saved(t *testing.T, content []byte) string {
	path := filepath.Join(t.TempDir(), "file")
	must(0, os.WriteFile(path, content, 0o600))
	return path
}

// startBroker starts a NATS server with an operator, an account and a CA of its own, and returns what admits a user.
func startBroker(t *testing.T) (url string, credentials transport.Credentials) {
	operator, account, user := must(nkeys.CreateOperator()), must(nkeys.CreateAccount()), must(nkeys.CreateUser())
	accounts, id := &server.MemAccResolver{}, must(account.PublicKey())
	must(0, accounts.Store(id, must(jwt.NewAccountClaims(id).Encode(operator))))
	lender := httptest.NewTLSServer(nil) // of a certificate for 127.0.0.1
	lender.Close()
	broker := must(server.NewServer(&server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, NoSigs: true, TLSConfig: &tls.Config{Certificates: lender.TLS.Certificates},
		TrustedOperators: []*jwt.OperatorClaims{jwt.NewOperatorClaims(must(operator.PublicKey()))}, AccountResolver: accounts,
	}))
	broker.Start()
	t.Cleanup(broker.Shutdown)
	eventually(t, "NATS is up", func() bool { return broker.ReadyForConnections(time.Second) })
	return broker.ClientURL(), transport.Credentials{
		NATSCA:    saved(t, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: lender.Certificate().Raw})),
		NATSCreds: saved(t, must(jwt.FormatUserConfig(must(jwt.NewUserClaims(must(user.PublicKey())).Encode(account)), must(user.Seed())))),
	}
}

func TestYourOwnNATSMayHaveItsOwnCAAndUsers(t *testing.T) {
	t.Parallel()
	url, credentials := startBroker(t)
	c := config("")
	c.NATS, c.Credentials, c.Credentials.Token = []string{url}, credentials, "secret"
	n := started(t, c)
	distrustful := credentials
	distrustful.CA, distrustful.NATSCA = credentials.NATSCA, "system"
	log := runWorker(t, worker.Config{NATS: c.NATS, Credentials: distrustful, Threads: 1})
	eventually(t, "a worker has checked it against the system's CAs, and not the cluster's", func() bool { return log.has("x509") })

	runWorker(t, worker.Config{NATS: c.NATS, Credentials: credentials, Threads: 1})
	if status := must(n.service.Status(t.Context(), must(n.submit(small(1), client.Options{})), time.Minute)); status.Status != problem.Optimal {
		t.Errorf("got %+v", status)
	}
	for want, c := range map[string]Config{
		"give its URL": {Credentials: credentials}, "no user's seed": {NATS: c.NATS, Credentials: transport.Credentials{NATSCreds: credentials.NATSCA}},
	} {
		if err := c.Validate(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want %q, got %v", want, err)
		}
	}
}
