// Package certs makes the token and the certificates of a new cluster.
package certs

import (
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/transport"
)

var hostName = regexp.MustCompile(`^(\*\.)?[A-Za-z0-9][A-Za-z0-9._-]*$`)

// Issue fills a folder with the tokens, a CA, and a certificate for each node. A node is a list of its names and
// addresses, joined by "+", and its files are named after the first. Files that are there are used and never
// replaced. Issue returns those that it wrote.
func Issue(dir string, nodes []string, validity time.Duration) (written []string, err error) {
	f := folder{dir: dir, validity: validity}
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return nil, err
	}
	if !f.has("token") {
		err = f.write("token", []byte(rand.Text()+"\n"), 0o600)
	}
	for _, role := range access.Derived {
		if name := string(role) + "-token"; err == nil && !f.has(name) {
			var keys access.Keys
			if keys, err = (transport.Credentials{TokenFile: filepath.Join(dir, "token")}).Load(); err == nil {
				err = f.write(name, []byte(keys.TokenFor(role)), 0o600)
			}
		}
	}
	if err == nil && !f.has("ca.crt") {
		err = f.create("ca", &x509.Certificate{IsCA: true, BasicConstraintsValid: true, MaxPathLenZero: true, KeyUsage: x509.KeyUsageCertSign}, nil)
	}
	if err != nil {
		return f.written, err
	}
	authority, err := tls.LoadX509KeyPair(filepath.Join(dir, "ca.crt"), filepath.Join(dir, "ca.key"))
	for _, node := range nodes {
		if err == nil {
			err = f.issue(strings.Split(node, "+"), &authority)
		}
	}
	return f.written, err
}

// IssueForKEDA writes tls.crt and tls.key to a folder, unless they are there, and returns the files that it wrote.
// KEDA 2.18 and later trust a private CA only if they also hold a client certificate. This one signs itself and so
// grants nothing, whereas one from the cluster's CA would pass for a coordinator's.
func IssueForKEDA(dir string, validity time.Duration) (written []string, err error) {
	f := folder{dir: dir, validity: validity}
	if err = os.MkdirAll(dir, 0o700); err == nil && !f.has("tls.crt") {
		err = f.create("tls", &x509.Certificate{KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageClientAuth}}, nil)
	}
	return f.written, err
}

// FileName returns the name, without an extension, of the files of a node.
func FileName(node string) string {
	first, _, _ := strings.Cut(node, "+")
	return strings.NewReplacer(":", "_", "*", "_").Replace(first)
}

type folder struct {
	dir      string
	validity time.Duration
	written  []string
}

// issue makes a node's certificate. It is valid for both a server and a client, under the node's names and on loopback.
func (f *folder) issue(hosts []string, authority *tls.Certificate) error {
	template := &x509.Certificate{
		KeyUsage: x509.KeyUsageDigitalSignature, ExtKeyUsage: []x509.ExtKeyUsage{x509.ExtKeyUsageServerAuth, x509.ExtKeyUsageClientAuth},
	}
	for _, host := range append(hosts, "localhost", "127.0.0.1", "::1") {
		switch ip := net.ParseIP(host); {
		case ip != nil:
			template.IPAddresses = append(template.IPAddresses, ip)
		case hostName.MatchString(host) && host != "ca":
			template.DNSNames = append(template.DNSNames, host)
		default:
			return fmt.Errorf("%q cannot name a node; give its host name or IP address, without a port", host)
		}
	}
	if f.has(FileName(hosts[0]) + ".crt") {
		return nil
	}
	return f.create(FileName(hosts[0]), template, authority)
}

// create writes a new key and its certificate, which signs itself if there is no authority.
func (f *folder) create(name string, template *x509.Certificate, authority *tls.Certificate) error {
	key, err := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	if err != nil {
		return err
	}
	template.Subject = pkix.Name{CommonName: "muster " + name}
	template.NotBefore, template.NotAfter = time.Now().Add(-time.Hour), time.Now().Add(f.validity) // valid from an hour ago, since machines' clocks differ
	if authority == nil {
		authority = &tls.Certificate{Leaf: template, PrivateKey: key}
	}
	certificate, err := x509.CreateCertificate(rand.Reader, template, authority.Leaf, key.Public(), authority.PrivateKey)
	secret, keyErr := x509.MarshalPKCS8PrivateKey(key)
	if err := errors.Join(err, keyErr); err != nil {
		return err
	}
	if err := f.write(name+".key", pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: secret}), 0o600); err != nil {
		return err
	}
	return f.write(name+".crt", pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}), 0o644)
}

func (f *folder) has(name string) bool {
	_, err := os.Stat(filepath.Join(f.dir, name))
	return err == nil
}

func (f *folder) write(name string, content []byte, mode fs.FileMode) error {
	file, err := os.OpenFile(filepath.Join(f.dir, name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	f.written = append(f.written, file.Name())
	return errors.Join(err, file.Close())
}
