package main

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	core "k8s.io/api/core/v1"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/transport"
)

// secrets holds the keys of each Secret, by its name.
type secrets map[string]map[string][]byte

// kedaParameters resolves a TriggerAuthentication. As in KEDA, a key that is missing gives an empty parameter.
func kedaParameters(objects []any, stored secrets) map[string][]byte {
	parameters := map[string][]byte{}
	for _, ref := range ofKind[triggerAuthentication](objects)[0].Spec.SecretTargetRef {
		parameters[ref.Parameter] = stored[ref.Name][ref.Key]
	}
	return parameters
}

// pollAsKEDA asks a coordinator for the number of workers, with the client that the metrics-api scaler of KEDA 2.minor builds.
// Up to 2.17 that scaler reads one mode from authMode, and always trusts the parameter "ca". From 2.18 it prefers
// the list in authModes, and trusts "ca" only in the mode "tls", which demands "cert" and "key".
func pollAsKEDA(minor int, objects []any, parameters map[string][]byte, coordinator string) (answer string, err error) {
	trigger := ofKind[scaledObject](objects)[0].Spec.Triggers[0].Metadata
	modes := []string{trigger.AuthMode}
	if minor >= 18 {
		modes = strings.Split(cmp.Or(trigger.AuthModes, trigger.AuthMode), ",")
	}
	config := &tls.Config{InsecureSkipVerify: trigger.UnsafeSsl == "true", RootCAs: x509.NewCertPool()}
	if minor < 18 || slices.Contains(modes, "tls") {
		config.RootCAs.AppendCertsFromPEM(parameters["ca"])
	}
	if slices.Contains(modes, "tls") {
		pair, err := tls.X509KeyPair(parameters["cert"], parameters["key"])
		if err != nil {
			return "", err
		}
		config.Certificates = []tls.Certificate{pair}
	}
	request, _ := http.NewRequest(http.MethodGet, trigger.URL, nil)
	if slices.Contains(modes, "bearer") {
		request.Header.Set("Authorization", "Bearer "+string(parameters["token"]))
	}
	service := func(context.Context, string, string) (net.Conn, error) { return net.Dial("tcp", coordinator) }
	response, err := (&http.Client{Transport: &http.Transport{TLSClientConfig: config, DialContext: service, DisableKeepAlives: true}}).Do(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if response.StatusCode != http.StatusOK {
		return "", fmt.Errorf("%s: %s", response.Status, body)
	}
	return string(body), err
}

// secretsByHand makes the Secrets muster and muster-keda as docs/kubernetes.md says to.
func secretsByHand(t *testing.T) secrets {
	dir, made := t.TempDir(), secrets{"muster": {}, "muster-keda": {}}
	muster(t, "certs", "--dir", dir, "--keda", "tls+*.muster-peers.muster.svc+muster.muster.svc")
	for _, key := range []string{"token", "monitor-token", "ca.crt", "tls.crt", "tls.key"} {
		made["muster"][key], _ = os.ReadFile(filepath.Join(dir, key))
	}
	for _, key := range []string{"tls.crt", "tls.key"} {
		made["muster-keda"][key], _ = os.ReadFile(filepath.Join(dir, "keda", key))
	}
	return made
}

func plainManifest(t *testing.T, name string) []any {
	content, _ := os.ReadFile("../../deploy/manifests/" + name)
	return objectsIn(t, string(content))
}

// passesMutualTLS reports whether a coordinator with these credentials would take a certificate for another coordinator's.
func passesMutualTLS(t *testing.T, credentials transport.Credentials, certificate, key []byte) bool {
	keys, errKeys := credentials.Load()
	pair, errPair := tls.X509KeyPair(certificate, key)
	if err := errors.Join(errKeys, errPair); err != nil {
		t.Fatal(err)
	}
	listener, err := tls.Listen("tcp", "127.0.0.1:0", keys.MutualTLS())
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	go func() {
		present := func(*tls.CertificateRequestInfo) (*tls.Certificate, error) { return &pair, nil }
		if peer, err := tls.Dial("tcp", listener.Addr().String(), &tls.Config{RootCAs: keys.Authority, GetClientCertificate: present}); err == nil {
			_, _ = io.Copy(io.Discard, peer)
			peer.Close()
		}
	}()
	conn, err := listener.Accept()
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	return conn.(*tls.Conn).Handshake() == nil
}

func TestEveryKEDACanPollTheCoordinators(t *testing.T) {
	const existing = "credentials.existingSecret=muster"
	for name, c := range map[string]struct {
		values   string // none for the plain manifest
		verifies bool
	}{
		"the chart's own Secret":       {"logFormat=json", true},
		"an existing Secret":           {existing, false},
		"an existing Secret, verified": {existing + ",autoscaling.keda.verifyTLS=true", true},
		"the plain manifest":           {"", true},
		"no TLS":                       {"credentials.tls=false", false},
	} {
		t.Run(name, func(t *testing.T) {
			stored, objects := secretsByHand(t), plainManifest(t, "keda.yaml")
			if c.values != "" {
				delete(stored, "muster-keda")
				objects = objectsIn(t, render(t, "autoscaling.mode=keda,"+c.values))
			} else if len(ofKind[core.Secret](objects)) > 0 {
				t.Error("the manifest holds a Secret")
			}
			for _, secret := range ofKind[core.Secret](objects) {
				stored[secret.Name] = secret.Data
			}
			mounted := func(key string) string { return file(t, key, string(stored["muster"][key])) }
			own := transport.Credentials{CA: mounted("ca.crt"), Cert: mounted("tls.crt"), Key: mounted("tls.key")}
			cluster := newCluster(t, 1)
			if cluster.flags = []string{"--token-file", mounted("token")}; c.values != "credentials.tls=false" {
				cluster.flags, cluster.own = append(cluster.flags, "--tls-ca", own.CA), []string{"--tls-cert", own.Cert, "--tls-key", own.Key}
			}
			cluster.startAll().run("submit", example)

			for _, minor := range []int{17, 18} {
				parameters := kedaParameters(objects, stored)
				answer, err := pollAsKEDA(minor, objects, parameters, cluster.addresses[0])
				if err != nil || decode[api.Scale](t, answer).DesiredWorkers != 1 {
					t.Fatalf("KEDA 2.%d got %q, %v", minor, answer, err)
				}
				parameters["ca"] = secretsByHand(t)["muster"]["ca.crt"]
				if _, err := pollAsKEDA(minor, objects, parameters, cluster.addresses[0]); (err != nil) != c.verifies {
					t.Errorf("KEDA 2.%d with another cluster's CA: %v", minor, err)
				}
			}
			if given := kedaParameters(objects, stored); c.verifies {
				if passesMutualTLS(t, own, given["cert"], given["key"]) || !passesMutualTLS(t, own, stored["muster"]["tls.crt"], stored["muster"]["tls.key"]) {
					t.Error("only a coordinator's certificate may pass mutual TLS, and not KEDA's")
				}
			}
		})
	}
}
