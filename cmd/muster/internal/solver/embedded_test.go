package embedded

import (
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/coordinator"
	"github.com/muster/muster/internal/engine/technique"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

func TestClusterAgreesWithBruteForce(t *testing.T) {
	node, err := coordinator.Start(coordinator.Config{DataDir: t.TempDir(), LeaseTimeout: time.Hour, Log: silent})
	if err != nil {
		t.Fatal(err)
	}
	defer node.Close()
	stop, err := StartWorkers(node, 3)
	if err != nil || node.AwaitReady(t.Context()) != nil {
		t.Fatal(err)
	}
	defer func() { _ = stop() }()
	oracle.Check(t, 1500, func(t *rapid.T) {
		in := oracle.Any().Draw(t, "instance")
		off := technique.Set(rapid.Uint32().Draw(t, "off")*0x9e3779b1>>8)&technique.All&^technique.Tableau | technique.SmallParts
		method := rapid.SampledFrom([]string{"auto", "auto", "paper-bnb"}).Draw(t, "method")
		if method != "auto" {
			in = oracle.Plain(16, 30).Draw(t, "plain")
		}
		id, err := node.Submit(in, api.Submission{Method: method}, off)
		if err == nil {
			_, err = node.Status(t.Context(), id, time.Minute)
		}
		if err != nil {
			t.Fatal(err)
		}
		result, err := node.Result(id)
		if err != nil {
			t.Fatal(err)
		}
		oracle.Agree(t, in, result)
	})
}

// These trees are past brute force, and large enough to be split.
func TestWorkersAgreeWithOneThread(t *testing.T) {
	for seed := range uint64(6) {
		in, _ := problem.Shape{Performers: 90, Tasks: 160, MinCapacity: 8, MaxCapacity: 16, Seed: seed}.Matrix(0.075)
		want, err := bnb.Solve(t.Context(), in, bnb.Options{Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		got, err := Solve(t.Context(), in, Options{Options: bnb.Options{Threads: 2 + int(seed)}})
		if err != nil || problem.Check(in, got) != nil || got.Status != problem.Optimal || *got.Objective != *want.Objective {
			t.Fatalf("seed %d: got %+v, %v; want optimal at %v", seed, got, err, *want.Objective)
		}
	}
}

func TestThePapersTreeIsSharedOut(t *testing.T) {
	for seed := range uint64(4) {
		in, _ := problem.Shape{Performers: 30, Tasks: 50, MinCapacity: 4, MaxCapacity: 9, Seed: seed}.Matrix(0.22)
		want, _ := bnb.Solve(t.Context(), in, bnb.Options{})
		got, err := Solve(t.Context(), in, Options{Options: bnb.Options{Threads: 3}, Method: "paper-bnb"})
		if err != nil || problem.Check(in, got) != nil || got.Status != problem.Optimal || *got.Objective != *want.Objective || got.Stats.Nodes < 1000 {
			t.Fatalf("seed %d: got %+v, %v; want optimal at %v", seed, got, err, *want.Objective)
		}
	}
}
