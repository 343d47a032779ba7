package transport

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/muster/muster/internal/access"
)

// Credentials admit a process to a cluster. All are optional.
type Credentials struct {
	Token, TokenFile string // the cluster's token, or the file that holds it
	CA               string // file of the CA that signed the coordinators' certificates; turns TLS on
	Cert, Key        string // files of a coordinator's own certificate
}

// Load reads the files. No error repeats a secret.
func (c Credentials) Load() (k access.Keys, err error) {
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
		content, err := os.ReadFile(c.CA)
		if k.Authority = x509.NewCertPool(); err != nil {
			return k, fmt.Errorf("--tls-ca: %w", err)
		}
		if !k.Authority.AppendCertsFromPEM(content) {
			return k, fmt.Errorf("--tls-ca: %s holds no PEM certificate", c.CA)
		}
	}
	return k, nil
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
