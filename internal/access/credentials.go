// Package access holds a cluster's credentials: one token for everyone, and certificates for coordinators.
package access

import (
	"crypto/hmac"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"os"
	"strings"
)

// Sources says where the credentials are. All are optional.
type Sources struct {
	Token, TokenFile string
	Cert, Key, CA    string
}

// Credentials are loaded ones. The zero value is none. No error about them repeats a secret.
type Credentials struct {
	Token        string
	certificates []tls.Certificate
	authority    *x509.CertPool // nil for the system's
}

// Load reads the credentials.
func (s Sources) Load() (c Credentials, err error) {
	if c.Token, err = s.token(); err != nil {
		return c, err
	}
	if (s.Cert == "") != (s.Key == "") {
		return c, errors.New("--tls-cert and --tls-key go together; give both")
	}
	if s.Cert != "" {
		certificate, err := tls.LoadX509KeyPair(s.Cert, s.Key)
		if err != nil {
			return c, fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
		c.certificates = []tls.Certificate{certificate}
	}
	if s.CA != "" {
		content, err := os.ReadFile(s.CA)
		if c.authority = x509.NewCertPool(); err != nil {
			return c, fmt.Errorf("--tls-ca: %w", err)
		}
		if !c.authority.AppendCertsFromPEM(content) {
			return c, fmt.Errorf("--tls-ca: %s holds no PEM certificate", s.CA)
		}
	}
	return c, nil
}

func (s Sources) token() (string, error) {
	token := s.Token
	if s.TokenFile != "" {
		if token != "" {
			return "", errors.New("both --token and --token-file are set; keep one")
		}
		content, err := os.ReadFile(s.TokenFile)
		if err != nil {
			return "", fmt.Errorf("--token-file: %w", err)
		}
		if token = strings.TrimSpace(strings.TrimPrefix(string(content), "\ufeff")); token == "" {
			return "", fmt.Errorf("--token-file: %s is empty", s.TokenFile)
		}
	}
	if strings.ContainsFunc(token, func(r rune) bool { return r < ' ' || r > '~' }) {
		return "", errors.New("the token must be one line of ASCII")
	}
	return token, nil
}

// HasCertificate reports whether there is a certificate to serve TLS with.
func (c Credentials) HasCertificate() bool { return c.certificates != nil }

// HasAuthority reports whether a CA was given.
func (c Credentials) HasAuthority() bool { return c.authority != nil }

// ClientTLS returns the settings for reaching a coordinator over TLS.
func (c Credentials) ClientTLS() *tls.Config {
	return &tls.Config{Certificates: c.certificates, RootCAs: c.authority, MinVersion: tls.VersionTLS12}
}

// ServerTLS returns the settings for serving clients and workers, or nil without a certificate.
func (c Credentials) ServerTLS() *tls.Config {
	if !c.HasCertificate() {
		return nil
	}
	return &tls.Config{Certificates: c.certificates, MinVersion: tls.VersionTLS12}
}

// MutualTLS returns the settings for both ends of a link between coordinators, or nil without a certificate.
func (c Credentials) MutualTLS() *tls.Config {
	if !c.HasCertificate() {
		return nil
	}
	config := c.ClientTLS()
	config.ClientCAs, config.ClientAuth, config.MinVersion = c.authority, tls.RequireAndVerifyClientCert, tls.VersionTLS13
	return config
}

// Sign returns a proof of having the token that does not give it away.
func (c Credentials) Sign(challenge []byte) []byte {
	mac := hmac.New(sha256.New, []byte(c.Token))
	mac.Write(challenge)
	return mac.Sum(nil)
}

// Monitor returns the credentials that can only read metrics. Their token is derived from the cluster's by a plain
// hash, which a Helm template can compute too.
func (c Credentials) Monitor() Credentials {
	return Credentials{Token: fmt.Sprintf("%x", sha256.Sum256([]byte("monitor:"+c.Token)))}
}

// Admits reports, in constant time, whether a token that was presented will do.
func (c Credentials) Admits(token string) bool {
	return c.Token == "" || hmac.Equal(c.Sign(nil), Credentials{Token: token}.Sign(nil))
}
