//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/muster/muster/cmd/muster/internal/exit"
)

// EARLIER_MUSTER names a binary of a release that wrote an older format.
func TestRollingUpgradeFinishesAProof(t *testing.T) {
	earlier := os.Getenv("EARLIER_MUSTER")
	if earlier == "" {
		t.Skip("EARLIER_MUSTER is not set")
	}
	c := newCluster(t, 3)
	asEarlier := func(int) []string { return []string{"sh", "-c", `shift; exec "$0" "$@"`, earlier} }
	c.under = asEarlier
	play(c.startAll(), func(s *scene) {
		s.under = func(int) []string { return nil }
		newer := s.start("worker", "--threads=1")
		eventually(t, "the newer worker says that it waits", func() bool { return strings.Contains(newer.stderr.String(), "waits for its upgrade") })
		for k, p := range s.coordinators {
			if label, _ := os.ReadFile(filepath.Join(s.dirs[0], "muster.json")); !strings.Contains(string(label), `"format":1`) {
				t.Errorf("with %d coordinators upgraded, the label is %s", k, label)
			}
			_ = p.Process.Signal(syscall.SIGTERM)
			p.finish(t, 0)
			s.startCoordinator(k)
			s.awaitReady(k)
		}
		for _, p := range s.crew {
			if p.finish(t, exit.Error); !strings.Contains(p.stderr.String(), "same release") {
				t.Errorf("an older worker ended with %s", p.stderr.String())
			}
		}
	})
}
