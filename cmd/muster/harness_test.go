package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"

	"github.com/muster/muster/cmd/muster/internal/exit"
)

const example = "../../examples/on-call.json"

// TestMain lets the test binary stand in for muster, and for a NATS server, so that tests start real processes.
func TestMain(m *testing.M) {
	if os.Getenv("ACT_AS_MUSTER") != "" {
		if len(os.Args) == 3 && os.Args[1] == "nats-server" {
			port, _ := strconv.Atoi(os.Args[2])
			broker, _ := server.NewServer(&server.Options{Host: "127.0.0.1", Port: port})
			broker.Start()
			broker.WaitForShutdown()
		}
		main()
	}
	os.Exit(m.Run())
}

// process is a running muster. It is killed at the end of the test.
type process struct {
	*exec.Cmd
	stdout, stderr buffer
	done           chan struct{}
}

type buffer struct {
	mu   sync.Mutex
	data bytes.Buffer
}

func (b *buffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.Write(p)
}

func (b *buffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.data.String()
}

// start runs muster. Arguments that begin with MUSTER_ go into its environment. Its input never ends.
func start(t *testing.T, args ...string) *process {
	t.Helper()
	return startUnder(t, nil, args...)
}

// startUnder is start by way of another command, such as nsenter.
func startUnder(t *testing.T, wrapper []string, args ...string) *process {
	t.Helper()
	self, _ := os.Executable()
	return launch(t, append(slices.Clone(wrapper), self), args...)
}

func launch(t *testing.T, command []string, args ...string) *process {
	t.Helper()
	p := &process{Cmd: exec.Command(command[0], command[1:]...), done: make(chan struct{})}
	p.Env, p.Stdout, p.Stderr = []string{"ACT_AS_MUSTER=1", "PATH=" + os.Getenv("PATH")}, &p.stdout, &p.stderr
	for _, arg := range args {
		if strings.HasPrefix(arg, "MUSTER_") {
			p.Env = append(p.Env, arg)
		} else {
			p.Args = append(p.Args, arg)
		}
	}
	if _, err := p.StdinPipe(); err != nil || p.Start() != nil {
		t.Fatal("cannot start", args, err)
	}
	go func() {
		_ = p.Wait()
		close(p.done)
	}()
	t.Cleanup(func() {
		if p.kill(); t.Failed() && p.stderr.String() != "" {
			said := p.stderr.String()
			t.Logf("%.200s said:\n%s", fmt.Sprint(args), said[max(0, len(said)-2000):])
		}
	})
	return p
}

func (p *process) kill() {
	_ = p.Process.Kill()
	<-p.done
}

// finish waits for the process, checks its exit status and returns its output.
func (p *process) finish(t *testing.T, status exit.Status) string {
	t.Helper()
	select {
	case <-p.done:
	case <-time.After(2*time.Minute + *soak):
		t.Fatalf("%v does not end", p.Args[1:])
	}
	if p.ProcessState.ExitCode() != int(status) {
		t.Fatalf("muster %v: %v, want status %d", p.Args[1:], p.ProcessState, status)
	}
	return p.stdout.String()
}

func muster(t *testing.T, args ...string) string {
	t.Helper()
	return start(t, args...).finish(t, 0)
}

func decode[T any](t *testing.T, text string) (value T) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		t.Fatalf("%v in %q", err, text)
	}
	return value
}

// eventually polls a condition. Its deadline only keeps a broken test from hanging.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); !holds(); time.Sleep(30 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("gave up waiting until", what)
		}
	}
}

func file(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func generate(t *testing.T, flags string) string {
	t.Helper()
	return file(t, "instance.json", muster(t, strings.Fields("gen "+flags)...))
}

// endless is an instance whose proof no test can wait for.
const endless = "--performers 400 --tasks 800 --density 0.03"

var (
	firstBlock = rand.IntN(5000)
	blocksUsed atomic.Int64
)

// freeAddress returns a loopback address with four free ports, below those that the system hands out.
func freeAddress() string {
	for {
		port, free := 10000+4*((firstBlock+int(blocksUsed.Add(1)))%5000), true
		for k := range 4 {
			if listener, err := net.Listen("tcp", fmt.Sprint("127.0.0.1:", port+k)); err != nil {
				free = false
			} else {
				listener.Close()
			}
		}
		if free {
			return fmt.Sprint("127.0.0.1:", port)
		}
	}
}
