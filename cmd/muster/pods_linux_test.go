package main

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

// site runs containers as plain processes. Each has its own network namespace, and its own root that holds only
// what the image does, and it runs as the image's user.
type site struct {
	*network
	binary string
	names  map[string][]string // the addresses of each DNS name
	roots  []string
}

const imageUser = 65532

func newSite(t *testing.T) *site {
	s := &site{network: newNetwork(t), binary: filepath.Join(t.TempDir(), "muster"), names: map[string][]string{}}
	build := exec.Command("go", "build", "-o", s.binary, ".")
	build.Env = append(os.Environ(), "CGO_ENABLED=0")
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	return s
}

type container struct {
	*site
	namespace
	root, address string
}

// newContainer gives a container the DNS names, at which it is found from then on.
func (s *site) newContainer(names ...string) *container {
	c := &container{site: s, root: s.TempDir()}
	c.namespace, c.address = s.addHost()
	crew, _ := os.ReadFile(example)
	if c.write("/examples/on-call.json", crew); os.Link(s.binary, filepath.Join(c.root, "muster")) != nil || os.Chmod(c.root, 0o755) != nil {
		s.Fatal("cannot make a root")
	}
	for _, name := range names {
		s.names[name] = append(s.names[name], c.address)
	}
	var hosts strings.Builder
	for name, addresses := range s.names {
		for _, address := range addresses {
			fmt.Fprintln(&hosts, address, name)
		}
	}
	s.roots = append(s.roots, c.root)
	for _, root := range s.roots {
		(&container{site: s, root: root}).write("/etc/hosts", []byte(hosts.String()))
	}
	return c
}

func (c *container) write(path string, content []byte) {
	if path = filepath.Join(c.root, path); os.MkdirAll(filepath.Dir(path), 0o755) != nil || os.WriteFile(path, content, 0o644) != nil {
		c.Fatal("cannot write", path)
	}
}

// volume makes a folder that the container may write to.
func (c *container) volume(path string) {
	if path = filepath.Join(c.root, path); os.MkdirAll(path, 0o755) != nil || os.Chown(path, imageUser, imageUser) != nil {
		c.Fatal("cannot make", path)
	}
}

func (c *container) run(env []string, args ...string) *process {
	user := fmt.Sprintf("--userspec=%d:%[1]d", imageUser)
	return launch(c.T, slices.Concat(c.wrapper(), []string{"env"}, env, []string{"chroot", user, c.root, "/muster"}, args))
}

// get is a request from the hub, as a kubelet or an autoscaler makes it. Neither checks the certificate.
func (s *site) get(url, token string) (code int, body string) {
	client := http.Client{Timeout: 5 * time.Second, Transport: &http.Transport{
		DisableKeepAlives: true, TLSClientConfig: &tls.Config{InsecureSkipVerify: true}, DialContext: s.dial,
	}}
	request, _ := http.NewRequest(http.MethodGet, url, nil)
	request.Header.Set("Authorization", "Bearer "+token)
	answer, err := client.Do(request)
	if err != nil {
		return 0, err.Error()
	}
	defer answer.Body.Close()
	content, _ := io.ReadAll(answer.Body)
	return answer.StatusCode, string(content)
}

// dial picks any of a name's addresses, as a Service does. Its thread enters the hub's namespace, and ends there.
func (s *site) dial(_ context.Context, _, address string) (conn net.Conn, err error) {
	host, port, _ := net.SplitHostPort(address)
	addresses := s.names[host]
	if len(addresses) == 0 {
		return nil, fmt.Errorf("no such name: %s", host)
	}
	done := make(chan struct{})
	go func() {
		defer close(done)
		runtime.LockOSThread()
		var hub *os.File
		if hub, err = os.Open(fmt.Sprintf("/proc/%d/ns/net", s.hub)); err != nil {
			return
		}
		defer hub.Close()
		if err = unix.Setns(int(hub.Fd()), unix.CLONE_NEWNET); err == nil {
			conn, err = net.DialTimeout("tcp", net.JoinHostPort(addresses[rand.IntN(len(addresses))], port), time.Second)
		}
	}()
	<-done
	return conn, err
}
