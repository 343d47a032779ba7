// Package access holds what it takes to reach a cluster: addresses, tokens for roles, and certificates for coordinators.
package access

import (
	"crypto/hmac"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"errors"
)

// Keys are Credentials whose files have been loaded. The zero value has no token and no TLS.
type Keys struct {
	Token        string
	Certificates []tls.Certificate
	Authority    *x509.CertPool // the CAs to trust; nil means the system's

	// These two are for an external NATS server.
	NATSTLS   *tls.Config // if set, NATS is reached with these TLS settings instead of ClientTLS
	NATSCreds string      // path of a .creds file, which is used instead of the token
}

// CheckNATS fails if there are keys for an external NATS server, but urls, the value of --nats, names no such server.
func (k Keys) CheckNATS(urls []string) error {
	if len(urls) == 0 && (k.NATSTLS != nil || k.NATSCreds != "") {
		return errors.New("--nats-ca and --nats-creds are for your own NATS; give its URL with --nats, or leave them out")
	}
	return nil
}

// HasCertificate reports whether there is a certificate to serve TLS with.
func (k Keys) HasCertificate() bool { return k.Certificates != nil }

// HasAuthority reports whether a CA was given.
func (k Keys) HasAuthority() bool { return k.Authority != nil }

// ClientTLS returns the settings for reaching a coordinator over TLS.
func (k Keys) ClientTLS() *tls.Config {
	return &tls.Config{Certificates: k.Certificates, RootCAs: k.Authority, MinVersion: tls.VersionTLS12}
}

// ServerTLS returns the settings for serving clients and workers, or nil without a certificate.
func (k Keys) ServerTLS() *tls.Config {
	if !k.HasCertificate() {
		return nil
	}
	return &tls.Config{Certificates: k.Certificates, MinVersion: tls.VersionTLS12}
}

// MutualTLS returns the settings for both ends of a link between coordinators, or nil without a certificate.
func (k Keys) MutualTLS() *tls.Config {
	if !k.HasCertificate() {
		return nil
	}
	config := k.ClientTLS()
	config.ClientCAs, config.ClientAuth, config.MinVersion = k.Authority, tls.RequireAndVerifyClientCert, tls.VersionTLS13
	return config
}

// Sign returns the HMAC-SHA256 of a challenge, keyed with the token. It proves that the signer has the token without
// revealing it.
func (k Keys) Sign(challenge []byte) []byte {
	mac := hmac.New(sha256.New, []byte(k.Token))
	mac.Write(challenge)
	return mac.Sum(nil)
}
