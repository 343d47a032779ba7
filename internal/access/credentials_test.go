package access

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func fileWith(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// selfSigned returns the files of a certificate for 127.0.0.1 that is its own CA.
func selfSigned(t *testing.T) Credentials {
	public, private, keyErr := ed25519.GenerateKey(nil)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IsCA: true, BasicConstraintsValid: true, IPAddresses: []net.IP{{127, 0, 0, 1}}}
	certificate, certificateErr := x509.CreateCertificate(rand.Reader, template, template, public, private)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	if err := errors.Join(keyErr, certificateErr, err); err != nil {
		t.Fatal(err)
	}
	write := func(kind string, content []byte) string {
		return fileWith(t, string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: content})))
	}
	path := write("CERTIFICATE", certificate)
	return Credentials{CA: path, Cert: path, Key: write("PRIVATE KEY", key)}
}

func load(t *testing.T, c Credentials) Keys {
	keys, err := c.Load()
	if err != nil {
		t.Fatal(err)
	}
	return keys
}

func TestATokenFileMayHaveAByteOrderMarkAndALineEnd(t *testing.T) {
	if keys := load(t, Credentials{TokenFile: fileWith(t, "\ufeffopen sesame\r\n")}); keys.Token != "open sesame" || keys.ServerTLS() != nil || keys.MutualTLS() != nil {
		t.Errorf("%+v", keys)
	}
}

func TestBadCredentialsAreExplainedWithoutTheSecret(t *testing.T) {
	const secret = "hunter2"
	good, holdsSecret, missing := selfSigned(t), fileWith(t, secret), filepath.Join(t.TempDir(), "missing")
	for _, c := range []struct {
		Credentials
		says string
	}{
		{Credentials{Token: secret, TokenFile: holdsSecret}, "keep one"},
		{Credentials{Token: secret + "é"}, "one line of ASCII"},
		{Credentials{TokenFile: fileWith(t, secret+"\n"+secret)}, "one line of ASCII"},
		{Credentials{TokenFile: fileWith(t, " \n")}, "is empty"},
		{Credentials{TokenFile: missing}, "--token-file"},
		{Credentials{Token: secret, Cert: good.Cert}, "give both"},
		{Credentials{Cert: good.Cert, Key: holdsSecret}, "--tls-key"},
		{Credentials{Cert: good.Cert, Key: selfSigned(t).Key}, "--tls-key"},
		{Credentials{CA: holdsSecret}, "--tls-ca"},
		{Credentials{NATSCA: holdsSecret}, "--nats-ca"},
		{Credentials{NATSCreds: holdsSecret}, "--nats-creds"},
		{Credentials{NATSCreds: fileWith(t, "SU"+secret)}, "--nats-creds"},
	} {
		if _, err := c.Load(); err == nil || !strings.Contains(err.Error(), c.says) || strings.Contains(err.Error(), secret) {
			t.Errorf("%+v gives the error %v", c, err)
		}
	}
}

func TestTheCAOfYourOwnNATSReplacesTheClusters(t *testing.T) {
	c := selfSigned(t)
	c.NATSCA = "system"
	if keys := load(t, c); keys.NATSTLS.RootCAs != nil || keys.ClientTLS().RootCAs == nil || keys.CheckNATS(nil) == nil {
		t.Errorf("%+v", keys)
	}
}

// connects reports whether a TLS server on loopback gets a byte through to a client.
func connects(t *testing.T, server, client *tls.Config) bool {
	listener, err := tls.Listen("tcp", "127.0.0.1:0", server)
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go func() {
		if conn, err := listener.Accept(); err == nil {
			_, _ = conn.Write([]byte{1}) // the client sees any failure
			_ = conn.Close()
		}
	}()
	conn, err := tls.Dial("tcp", listener.Addr().String(), client)
	if err != nil {
		return false
	}
	defer conn.Close()
	_, err = io.ReadFull(conn, make([]byte, 1))
	return err == nil
}

func TestCoordinatorsNeedACertificateAndClientsOnlyTheCA(t *testing.T) {
	ours, theirs := selfSigned(t), selfSigned(t)
	coordinator, client := load(t, ours), load(t, Credentials{CA: ours.CA})
	outsider := load(t, Credentials{CA: ours.CA, Cert: theirs.Cert, Key: theirs.Key})
	for name, c := range map[string]struct {
		server, client *tls.Config
		want           bool
	}{
		"a client":                        {coordinator.ServerTLS(), client.ClientTLS(), true},
		"a client that trusts another CA": {coordinator.ServerTLS(), load(t, theirs).ClientTLS(), false},
		"a peer":                          {coordinator.MutualTLS(), coordinator.MutualTLS(), true},
		"a peer without a certificate":    {coordinator.MutualTLS(), client.ClientTLS(), false},
		"a peer of another CA":            {coordinator.MutualTLS(), outsider.MutualTLS(), false},
	} {
		if connects(t, c.server, c.client) != c.want {
			t.Errorf("%s: connecting should give %v", name, c.want)
		}
	}
	if servers, err := ParseServers(nil, client); err != nil || !servers.Secure {
		t.Errorf("a CA should turn TLS on: %+v (%v)", servers, err)
	}
}
