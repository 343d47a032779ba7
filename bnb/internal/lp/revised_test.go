package lp

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
)

// covering is a random LP, large enough for many updates and a nucleus. With equal costs, weights of 1 or repeated rows
// it is degenerate.
type covering struct {
	Cost  []float64
	Count int32
	Rows  []*Row
}

func newCovering(rng *rand.Rand) (c covering) {
	pick := func(values ...int) int { return values[rng.IntN(len(values))] }
	performers, dearest, heaviest, length := 5+rng.IntN(150), pick(1, 3, 100), pick(1, 1, 20), pick(2, 5, 25)
	for range performers {
		c.Cost = append(c.Cost, float64(1+rng.IntN(dearest)))
	}
	c.Count = int32(pick(1, 1, 4))
	for range 1 + rng.IntN(2*performers) {
		row := &Row{}
		for _, i := range rng.Perm(performers)[:min(performers, 2+rng.IntN(length))] {
			row.Performers, row.Weights = append(row.Performers, int32(i)), append(row.Weights, float64(1+rng.IntN(heaviest)))
		}
		row.Need = float64(1 + rng.IntN(int(floats.Sum(row.Weights))/2))
		c.Rows = append(c.Rows, slices.Repeat([]*Row{row}, pick(1, 1, 1, 2))...)
	}
	return c
}

func (c covering) ranges() []Range { return slices.Repeat([]Range{{0, c.Count}}, len(c.Cost)) }

func (c covering) solved() *Revised {
	p := NewWorkspace(c.Cost).NewRevised(c.ranges())
	for _, row := range c.Rows {
		p.AddRow(row)
	}
	solve(p)
	return p
}

// optimum is the certified bound of a solved LP, for the true costs.
func optimum(w *Workspace, p LP) float64 {
	p, reduced := p.Copy(nil), make([]float64, len(w.cost))
	bound := w.Certify(p, reduced)
	p.Unperturb()
	return max(bound, w.Certify(p, reduced))
}

func TestRevisedAgreesWithTheTableau(t *testing.T) {
	oracle.Check(t, 1000, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		c := newCovering(rng)
		w := NewWorkspace(c.Cost)
		var revised, tableau LP = w.NewRevised(c.ranges()), w.NewTableau(c.ranges())
		for rows := range slices.Chunk(c.Rows, 1+len(c.Rows)/3) {
			for _, row := range rows {
				revised.AddRow(row)
				tableau.AddRow(row)
			}
			status := solve(revised)
			if want := solve(tableau); status != want || status == Unfinished {
				t.Fatalf("status %d, and the tableau's %d", status, want)
			}
			if status == Infeasible {
				return
			}
			if got, want := optimum(w, revised), optimum(w, tableau); math.Abs(got-want) > 1e-3 || math.Abs(revised.Objective()-tableau.Objective()) > 1e-5*(1+want) {
				t.Fatalf("objective %v and bound %v; the tableau has %v and %v", revised.Objective(), got, tableau.Objective(), want)
			}
			// What is done to one copy must not reach the other.
			copied := revised.Copy(nil)
			narrowOne(rng, revised)
			solve(revised)
			revised = copied
			for range rng.IntN(len(c.Cost) / 4) {
				narrowOne(rng, revised, tableau)
			}
			revised.Compact(math.Inf(1))
		}
	})
}

func TestRevisedRecoversFromASingularBasis(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		rng := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		c := newCovering(rng)
		p := c.solved()
		want := optimum(p.Workspace, p)
		// Random variables seldom form a nonsingular basis.
		variables := rng.Perm(len(p.slot))
		for k, b := range p.basis {
			if b.variable != none {
				p.basis[k].variable, variables = int32(variables[0]), variables[1:]
			}
		}
		p.refresh()
		y := make([]float64, len(c.Cost))
		if status := solve(p); status != Optimal || optimum(p.Workspace, p) > want+1e-3 {
			t.Fatalf("status %d and bound %v; the optimum is %v", status, optimum(p.Workspace, p), want)
		}
		p.Values(y)
		for _, row := range c.Rows {
			if floats.Dot(row.Weights, model.Pick(y, row.Performers)) < row.Need-1e-4 {
				t.Fatalf("the solution violates %v", row)
			}
		}
	})
}

// PEERS_PYTHON names a Python that has highspy.
func TestRevisedAgreesWithHiGHS(t *testing.T) {
	python := os.Getenv("PEERS_PYTHON")
	if python == "" {
		t.Skip("PEERS_PYTHON is not set")
	}
	rng, lps := rand.New(rand.NewPCG(1, 2)), make([]covering, 1000)
	for k := range lps {
		lps[k] = newCovering(rng)
	}
	input, _ := json.Marshal(lps)
	highs := exec.CommandContext(t.Context(), python, "testdata/highs.py")
	highs.Stdin, highs.Stderr = bytes.NewReader(input), os.Stderr
	output, err := highs.Output()
	var optima []float64
	if err := errors.Join(err, json.Unmarshal(output, &optima)); err != nil || len(optima) != len(lps) {
		t.Fatal(len(optima), err)
	}
	for k, c := range lps {
		p := c.solved()
		if got := optimum(p.Workspace, p); got > optima[k]+1e-6 || got < optima[k]-1e-3 {
			t.Errorf("LP %d: %v, and HiGHS finds %v", k, got, optima[k])
		}
	}
}
