//go:build unix

package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/problem"
)

// earlierMuster returns a binary of a release that wrote an older format.
func earlierMuster(t *testing.T) string {
	path := os.Getenv("EARLIER_MUSTER")
	if path == "" {
		t.Skip("EARLIER_MUSTER is not set")
	}
	return path
}

func asEarlier(t *testing.T) []string {
	return []string{"sh", "-c", `shift; exec "$0" "$@"`, earlierMuster(t)}
}

func TestRollingUpgradeFinishesAProof(t *testing.T) {
	c := newCluster(t, 3)
	c.under = func(int) []string { return asEarlier(t) }
	play(c.startAll(), func(s *scene) {
		s.under = func(int) []string { return nil }
		newer := s.start("worker", "--threads=1")
		eventually(t, "the newer worker says that it waits", func() bool { return strings.Contains(newer.stderr.String(), "waits for its upgrade") })
		format := func() string {
			label, _ := os.ReadFile(filepath.Join(s.dirs[0], "muster.json"))
			return regexp.MustCompile(`"format":\d+`).FindString(string(label))
		}
		earlier := format()
		for k, p := range s.coordinators {
			if label := format(); label != earlier || label == "" {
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

// The earlier release kept no distances or scores, and so stored another instance.
func TestUpgradeFindsTheJobsOfTables(t *testing.T) {
	earlier := []string{earlierMuster(t)}
	for _, table := range []string{
		relays + " --radius 9km --capacity 6",
		"../../examples/bids.csv --tasks ../../examples/papers.csv --accept yes,maybe --capacity 5",
	} {
		solve := words([]string{"solve", "--json", "--data-dir", t.TempDir()}, table)
		launch(t, earlier, solve...).finish(t, 0)
		p := start(t, solve...)
		if r := decode[problem.Result](t, p.finish(t, 0)); !strings.Contains(p.stderr.String(), "resuming") || r.Assignment.Goal == problem.AnyWay {
			t.Errorf("%s: got %+v", table, r.Assignment)
		}

		c := newCluster(t, 1)
		c.under = func(int) []string { return asEarlier(t) }
		job := c.startAll().run(words([]string{"submit"}, table)...)
		c.coordinators[0].kill()
		c.under = func(int) []string { return nil }
		for range 2 {
			if c.startAll(); c.run(words([]string{"submit"}, table)...) != job {
				t.Errorf("%s: it is not job %s in\n%s", table, job, c.run("jobs"))
			}
			c.coordinators[0].kill()
		}
	}
}
