package mip

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

var awkward = []string{"", "End", "1e9", " >= 3\nBounds\n", "Иванов", "a b\t\\*:'\"", "-inf", strings.Repeat("long", 100)}

func TestLPOfASmallInstance(t *testing.T) {
	program, _ := New(&problem.Instance{
		Tasks: []problem.Task{{Name: "a b", Demand: 3}},
		Performers: []problem.Performer{
			{Name: "End", Tasks: []int{0}, Capacity: new(2), Required: true}, {Name: "é", Tasks: []int{0}, Cost: new(0.5)},
		},
	})
	var out strings.Builder
	_ = program.WriteLP(&out)
	_, got, _ := strings.Cut(out.String(), "\n")
	want := `Minimize
 cost: + 1 y1_End + 0.5 y2__
Subject To
 task1_a_b: + 1 x1_1 + 3 y2__ >= 3
 link1_1: + 2 y1_End - 1 x1_1 >= 0
 load1: + 2 y1_End - 1 x1_1 >= 0
 total: + 2 y1_End + 3 y2__ >= 3
Bounds
 1 <= y1_End <= 1
 0 <= y2__ <= 1
 0 <= x1_1 <= 2
General
 y1_End
 y2__
End
`
	if got != want {
		t.Errorf("got\n%s", got)
	}
}

func otherQuestion() *rapid.Generator[*problem.Instance] {
	return rapid.Custom(func(t *rapid.T) *problem.Instance {
		in, kind := oracle.Valued(8, 10).Draw(t, "instance"), rapid.IntRange(0, 2).Draw(t, "question")
		if in.LeastRadius = kind == 1; kind == 2 {
			in.Cover = new(0.7)
		} else {
			oracle.Limit(t, in)
		}
		return in
	})
}

func TestOtherSolversReachTheOptimum(t *testing.T) {
	python := os.Getenv("PEERS_PYTHON")
	if python == "" {
		t.Skip("set PEERS_PYTHON to a Python that has highspy and pyscipopt")
	}
	dir, optima := t.TempDir(), map[string]float64{}
	for seed := range 280 {
		in := oracle.Any().Example(seed)
		if seed >= 180 {
			in = otherQuestion().Example(seed)
		}
		for j := range in.Tasks {
			in.Tasks[j].Name = awkward[(seed+j)%len(awkward)] + in.Tasks[j].Name
		}
		for i := range in.Performers {
			in.Performers[i].Name = awkward[(seed+i)%len(awkward)] + in.Performers[i].Name
		}
		optimum, feasible := oracle.Optimum(in)
		if in.Weighs() || in.LeastRadius {
			teams := append(oracle.Teams(in), oracle.Team{Objective: -1})
			optimum = teams[0].Objective
		} else if !feasible {
			optimum = -1
		}
		program, err := New(in)
		if err != nil {
			t.Fatal(err)
		}
		for extension, write := range map[string]func(io.Writer) error{".lp": program.WriteLP, ".mps": program.WriteMPS} {
			var text strings.Builder
			name := fmt.Sprint(seed, extension)
			if optima[name] = optimum; write(&text) != nil || os.WriteFile(filepath.Join(dir, name), []byte(text.String()), 0o600) != nil {
				t.Fatal("cannot write", name)
			}
		}
	}
	command := exec.Command(python, "testdata/peers.py", dir)
	command.Stderr = os.Stderr
	output, err := command.Output()
	var found map[string][2]float64
	if err != nil || json.Unmarshal(output, &found) != nil || len(found) != len(optima) {
		t.Fatalf("%v: %s", err, output)
	}
	for name, want := range optima {
		if got := found[name]; math.Abs(got[0]-want) > 1e-4 || math.Abs(got[1]-want) > 1e-4 {
			t.Errorf("%s: HiGHS and SCIP find %v, and brute force %v", name, got, want)
		}
	}
}
