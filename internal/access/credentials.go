package access

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/nats-io/nkeys"
)

// Credentials are the token and the files that admit a process to a cluster, as the user gave them. All are optional.
type Credentials struct {
	Token, TokenFile string // the cluster's token, or the file that holds it
	CA               string // file of the CA that signed the coordinators' certificates; turns TLS on
	Cert, Key        string // files of a coordinator's own certificate

	// These two are for an external NATS server, which the user runs instead of the coordinators' embedded ones.
	NATSCA    string // file of the CA that signed that server's certificate, or "system"; overrides CA and turns TLS on
	NATSCreds string // a NATS user's .creds file, which is used instead of the token
}

// Load reads and checks the files, and returns their content as Keys. No error message contains a secret.
func (c Credentials) Load() (k Keys, err error) {
	if k.Token, err = c.token(); err != nil {
		return k, err
	}
	if (c.Cert == "") != (c.Key == "") {
		return k, errors.New("--tls-cert and --tls-key go together; give both")
	}
	if c.Cert != "" {
		certificate, err := tls.LoadX509KeyPair(c.Cert, c.Key)
		if err != nil {
			return k, fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
		k.Certificates = []tls.Certificate{certificate}
	}
	if c.CA != "" {
		if k.Authority, err = readAuthority("--tls-ca", c.CA); err != nil {
			return k, err
		}
	}
	return k, c.loadNATS(&k)
}

func (c Credentials) loadNATS(k *Keys) (err error) {
	if k.NATSCreds = c.NATSCreds; c.NATSCreds != "" {
		content, err := os.ReadFile(c.NATSCreds)
		if err != nil {
			return fmt.Errorf("--nats-creds: %w", err)
		}
		if _, err := nkeys.ParseDecoratedUserNKey(content); err != nil {
			return fmt.Errorf("--nats-creds: %s holds no user's seed; give the .creds file of a NATS user", c.NATSCreds)
		}
	}
	if c.NATSCA != "" {
		k.NATSTLS = k.ClientTLS()
		if k.NATSTLS.RootCAs = nil; c.NATSCA != "system" {
			k.NATSTLS.RootCAs, err = readAuthority("--nats-ca", c.NATSCA)
		}
	}
	return err
}

func readAuthority(flag, path string) (*x509.CertPool, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", flag, err)
	}
	pool := x509.NewCertPool()
	if !pool.AppendCertsFromPEM(content) {
		return nil, fmt.Errorf("%s: %s holds no PEM certificate", flag, path)
	}
	return pool, nil
}

func (c Credentials) token() (string, error) {
	token := c.Token
	if c.TokenFile != "" {
		if token != "" {
			return "", errors.New("both --token and --token-file are set; keep one")
		}
		content, err := os.ReadFile(c.TokenFile)
		if err != nil {
			return "", fmt.Errorf("--token-file: %w", err)
		}
		if token = strings.TrimSpace(strings.TrimPrefix(string(content), "\ufeff")); token == "" {
			return "", fmt.Errorf("--token-file: %s is empty", c.TokenFile)
		}
	}
	if strings.ContainsFunc(token, func(r rune) bool { return r < ' ' || r > '~' }) {
		return "", errors.New("the token must be one line of ASCII")
	}
	return token, nil
}
