package solver

import (
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/coordinator"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

// switches are those that change what workers hand to each other.
var switches = strings.Fields(`force absorb merge-tasks dominated-tasks dominated-performers components precedence local-search
	neighbourhoods snapshots hall-cuts rounding zero-half-cuts reduced-cost-fixing strong-branching probing restraint tableau kinds restarts`)

func TestClusterAgreesWithBruteForce(t *testing.T) {
	node, err := coordinator.Start(coordinator.Config{DataDir: t.TempDir(), LeaseTimeout: time.Hour})
	if err != nil {
		t.Fatal(err)
	}
	defer node.Close()
	stop := startWorkers(node, 3)
	if err := node.AwaitReady(t.Context()); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = stop() }()
	oracle.Check(t, 1000, func(t *rapid.T) {
		in := oracle.Any().Draw(t, "instance")
		off := append(rapid.SliceOf(rapid.SampledFrom(switches)).Draw(t, "off"), "small-parts")
		method := rapid.SampledFrom([]string{"auto", "auto", "paper-bnb"}).Draw(t, "method")
		asks := method == "auto" && rapid.Bool().Draw(t, "asks")
		if method != "auto" {
			in = oracle.Plain(16, 30).Draw(t, "plain")
		} else if asks {
			in = drawJob(t)
		}
		job, err := node.Queue().SubmitTuned(in, client.Options{Method: method}, off, true)
		if err == nil {
			_, err = node.Queue().Status(t.Context(), job.ID, time.Minute)
		}
		if err != nil {
			t.Fatal(err)
		}
		result, err := node.Queue().Result(t.Context(), job.ID)
		if err != nil {
			t.Fatal(err)
		}
		if asks {
			oracle.AgreeOnQuestion(t, in, result)
		} else {
			oracle.Agree(t, in, result)
		}
	})
}

func drawJob(t *rapid.T) *problem.Instance {
	in := oracle.Question(t, 10, 20)
	if in.LeastRadius {
		t.Skip("that is a series")
	}
	if rapid.Bool().Draw(t, "keep") {
		in.Keep = oracle.Earlier(t, in)
	}
	return in
}

var quiet = bnb.Options{Progress: func(bnb.Progress) {}}

// These trees are past brute force, and large enough to be split.
func TestWorkersAgreeWithOneThread(t *testing.T) {
	for seed := range uint64(6) {
		in, _ := problem.Shape{Performers: 90, Tasks: 160, MinCapacity: 8, MaxCapacity: 16, Seed: seed}.Matrix(0.075)
		want, err := bnb.Solve(t.Context(), in, bnb.Options{Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		got, err := Options{Workers: 2 + int(seed)}.onCluster(t.Context(), in, quiet)
		if err != nil || problem.Check(in, got) != nil || got.Status != problem.Optimal || *got.Objective != *want.Objective {
			t.Fatalf("seed %d: got %+v, %v; want optimal at %v", seed, got, err, *want.Objective)
		}
	}
}

func TestThePapersTreeIsSharedOut(t *testing.T) {
	for seed := range uint64(4) {
		in, _ := problem.Shape{Performers: 30, Tasks: 50, MinCapacity: 4, MaxCapacity: 9, Seed: seed}.Matrix(0.22)
		want, _ := bnb.Solve(t.Context(), in, bnb.Options{})
		got, err := Options{Workers: 3, Job: client.Options{Method: "paper-bnb"}}.onCluster(t.Context(), in, quiet)
		if err != nil || problem.Check(in, got) != nil || got.Status != problem.Optimal || *got.Objective != *want.Objective || got.Stats.Nodes < 1000 {
			t.Fatalf("seed %d: got %+v, %v; want optimal at %v", seed, got, err, *want.Objective)
		}
	}
}
