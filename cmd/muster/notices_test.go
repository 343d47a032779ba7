//go:build unix

package main

import (
	"crypto/x509"
	"encoding/pem"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/exit"
)

// The test runs itself again, in a process that finds no CA certificates, as in the container image.
func TestTheBinaryHasRootsOfItsOwn(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux reads its roots from files that can be hidden")
	}
	if os.Getenv("SSL_CERT_FILE") == os.DevNull {
		if roots, err := x509.SystemCertPool(); err != nil || roots.Equal(x509.NewCertPool()) {
			t.Fatalf("there are no roots: %v", err)
		}
		return
	}
	self, _ := os.Executable()
	again := exec.Command(self, "-test.run=^"+t.Name()+"$")
	again.Env = []string{"SSL_CERT_FILE=" + os.DevNull, "SSL_CERT_DIR=" + t.TempDir()}
	if said, err := again.CombinedOutput(); err != nil {
		t.Errorf("%v: %s", err, said)
	}
}

func TestStatusSaysWhyANoticeWaitsUntilItsCAIsTrusted(t *testing.T) {
	hook := httptest.NewUnstartedServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {}))
	hook.Config.ErrorLog = log.New(io.Discard, "", 0)
	hook.StartTLS()
	defer hook.Close()
	c := newCluster(t, 1)
	c.own = append(c.own, "--notify-allow="+hook.Listener.Addr().String())
	c.startAll()
	job := c.run("submit", example, "--notify", hook.URL+"/s3cret")
	c.run("cancel", job)
	var status client.Status
	now := func() client.Status {
		status = decode[client.Status](t, c.run("status", job, "--json"))
		return status
	}
	eventually(t, "the first try has failed", func() bool { return now().NoticeError != "" })
	said := c.run("status", job)
	if status.Notice != "pending" || !strings.Contains(said, "unknown authority") || !strings.Contains(said, "--notify-ca") || strings.Contains(said, "s3cret") {
		t.Errorf("the notice is %q, and status says:\n%s", status.Notice, said)
	}

	c.coordinators[0].kill()
	start(t, "coordinator", "--data-dir", t.TempDir(), "--listen", freeAddress(), "--notify-ca", example).failsWith(t, exit.Usage, "holds no PEM certificate")
	c.own = append(c.own, "--notify-ca="+file(t, "ca.crt", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: hook.Certificate().Raw}))))
	c.startAll()
	eventually(t, "the notice is sent", func() bool { return now().Notice == "sent" })
	if status.NoticeError != "" {
		t.Errorf("a notice that was sent has the error %q", status.NoticeError)
	}
}
