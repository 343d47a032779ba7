package bnb_test

import (
	"bytes"
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/mip"
	"github.com/muster/muster/problem"
)

var peerCases = flag.Int("peer-cases", 8, "instances of each family to hold against HiGHS")

// sizeFrom favours the lower end, since HiGHS takes seconds at the upper.
func sizeFrom(rng *rand.Rand, least, most float64) int {
	return int(least * math.Pow(most/least, rng.Float64()))
}

// weighted draws 50 to 500 performers with costs, in places or at random. Some have capacities, demands, copies or twins.
func weighted(rng *rand.Rand) *problem.Instance {
	shape := problem.Shape{Performers: sizeFrom(rng, 50, 500), MinCost: 1 + rng.IntN(20), MaxCost: 100, Seed: rng.Uint64()}
	if rng.IntN(2) == 0 {
		shape.MinCapacity, shape.MaxCapacity = 4, 12
	}
	shape.Tasks = shape.Performers
	in, _ := shape.Points(math.Sqrt((2 + 2*rng.Float64()) / float64(shape.Tasks)))
	if rng.IntN(2) == 0 {
		shape.Tasks = 20 + rng.IntN(40)
		in, _ = shape.Matrix((3 + 3*rng.Float64()) / float64(shape.Tasks))
	}
	kind := rng.IntN(4)
	for j := range in.Tasks {
		switch kind {
		case 1:
			in.Tasks[j].Demand = 1 + rng.IntN(3)
		case 2:
			in.Tasks[j].Copies = 1 + rng.IntN(2)
		}
	}
	for i := 1; kind > 0 && i < len(in.Performers); i += 2 + rng.IntN(8) {
		name := in.Performers[i].Name
		in.Performers[i] = in.Performers[i-1]
		in.Performers[i].Name = name
	}
	in.AllowUnassigned = true
	return in
}

// sparseCover draws 100 to 1,000 performers of equal cost, each of whom reaches a few neighbours.
func sparseCover(rng *rand.Rand) *problem.Instance {
	size := sizeFrom(rng, 100, 1000)
	in, _ := problem.Shape{Performers: size, Tasks: size, Seed: rng.Uint64()}.Points(math.Sqrt((2.2 + rng.Float64()) / float64(size)))
	return in
}

func TestWeightedOptimaAreThoseOfHiGHS(t *testing.T) {
	agreeWithHiGHS(t, weighted, nil, []string{"tableau", "restraint", "small-parts"})
}

func TestCoresAndTheTreeEachFindTheOptimaOfHiGHS(t *testing.T) {
	agreeWithHiGHS(t, sparseCover, []string{"tree"}, []string{"cores"}, nil)
}

// agreeWithHiGHS solves each instance with each list of techniques off.
func agreeWithHiGHS(t *testing.T, draw func(*rand.Rand) *problem.Instance, offs ...[]string) {
	python := os.Getenv("PEERS_PYTHON")
	if python == "" {
		t.Skip("set PEERS_PYTHON to a Python that has highspy")
	}
	t.Parallel()
	dir, instances := t.TempDir(), map[string]*problem.Instance{}
	for seed := range uint64(*peerCases * 6 / 5) { // some to spare, for those that HiGHS does not finish
		name, in := fmt.Sprint(seed, ".lp"), draw(rand.New(rand.NewPCG(seed, 0)))
		var text bytes.Buffer
		program, err := mip.New(in)
		if instances[name] = in; err != nil || program.WriteLP(&text) != nil || os.WriteFile(filepath.Join(dir, name), text.Bytes(), 0o600) != nil {
			t.Fatal("cannot write", name, err)
		}
	}
	highs := exec.CommandContext(t.Context(), python, "mip/testdata/peers.py", dir, "3")
	highs.Stderr = os.Stderr
	output, err := highs.Output()
	var optima map[string][1]*float64
	if err != nil || json.Unmarshal(output, &optima) != nil || len(optima) != len(instances) {
		t.Fatalf("%v: %s", err, output)
	}
	maps.DeleteFunc(instances, func(name string, _ *problem.Instance) bool { return optima[name][0] == nil })
	if t.Logf("HiGHS finished %d", len(instances)); len(instances) < *peerCases/2 {
		t.Error("too few are left to compare")
	}
	for name, in := range instances {
		for _, off := range offs {
			r, err := bnb.Solve(t.Context(), in, bnb.Options{Threads: 1, Off: off})
			if err != nil || problem.Check(in, r) != nil || r.Status != problem.Optimal || math.Abs(*r.Objective-*optima[name][0]) > 1e-3 {
				t.Errorf("%s without %v: %v, %+v; HiGHS finds %v", name, off, err, r, *optima[name][0])
			}
		}
	}
}
