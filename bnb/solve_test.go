package bnb_test

import (
	"context"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"testing"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/format"
	"github.com/muster/muster/problem"
)

func solve(ctx context.Context, t *testing.T, in *problem.Instance, options bnb.Options) *problem.Result {
	t.Helper()
	result, err := bnb.Solve(ctx, in, options)
	if err == nil && result.Status != problem.Unknown {
		err = problem.Check(in, result)
	}
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// steiner27 is the Steiner triple cover on the lines of the affine space AG(3,3). Its optimum is 18.
func steiner27() *problem.Instance {
	in := &problem.Instance{Performers: make([]problem.Performer, 27)}
	for a := range 27 {
		in.Performers[a].Name = string(rune('A' + a))
		for b := range a {
			c := 0
			for digit := 1; digit < 27; digit *= 3 {
				c += (6 - a/digit%3 - b/digit%3) % 3 * digit
			}
			if c < b {
				for _, i := range []int{a, b, c} {
					in.Performers[i].Tasks = append(in.Performers[i].Tasks, len(in.Tasks))
				}
				in.Tasks = append(in.Tasks, problem.Task{Name: string([]rune{rune('A' + a), rune('A' + b)})})
			}
		}
	}
	return in
}

func TestProvesSteiner27OnAnyThreads(t *testing.T) {
	for threads := range 5 {
		if r := solve(t.Context(), t, steiner27(), bnb.Options{Threads: threads}); r.Status != problem.Optimal || *r.Objective != 18 {
			t.Errorf("%d threads: %s at %v, want optimal at 18", threads, r.Status, *r.Objective)
		}
	}
}

func TestOneThreadRepeatsExactly(t *testing.T) {
	in, _ := problem.Shape{Performers: 90, Tasks: 160, MinCapacity: 8, MaxCapacity: 16}.Matrix(0.075)
	first, second := solve(t.Context(), t, in, bnb.Options{Threads: 1, Seed: 5}), solve(t.Context(), t, in, bnb.Options{Threads: 1, Seed: 5})
	if first.Stats.Seconds = second.Stats.Seconds; !reflect.DeepEqual(first, second) || first.Stats.Nodes == 0 {
		t.Errorf("got %+v, then %+v", first, second)
	}
}

func TestStopsSayWhy(t *testing.T) {
	in, _ := problem.Shape{Performers: 400, Tasks: 800}.Matrix(0.03)
	if r := solve(t.Context(), t, in, bnb.Options{Gap: 0.4}); r.StopReason != problem.StopGap || r.Status != problem.Feasible || r.LowerBound < 0.6**r.Objective {
		t.Errorf("with a gap: %s, %s, %v of %v", r.Status, r.StopReason, r.LowerBound, *r.Objective)
	}
	expired, cancel := context.WithTimeout(t.Context(), 0)
	defer cancel()
	if r := solve(expired, t, in, bnb.Options{}); r.StopReason != problem.StopTimeLimit || r.Status != problem.Unknown || r.Objective != nil {
		t.Errorf("without time: %+v", r)
	}
}

func TestIndependentShortagesComeSmallestFirst(t *testing.T) {
	r := solve(t.Context(), t, &problem.Instance{
		Tasks:      []problem.Task{{Name: "a"}, {Name: "b"}, {Name: "fine"}, {Name: "orphan"}},
		Performers: []problem.Performer{{Name: "p", Tasks: []int{0, 1}, Capacity: new(1)}, {Name: "q", Tasks: []int{2}}},
	}, bnb.Options{})
	want := []problem.Shortage{
		{Tasks: []string{"orphan"}, Performers: []string{}, Need: 1},
		{Tasks: []string{"a", "b"}, Performers: []string{"p"}, Need: 2, Capacity: 1},
	}
	if !reflect.DeepEqual(r.Shortage.Parts, want) {
		t.Errorf("got %+v, want %+v", r.Shortage, want)
	}
}

// The optima are those published with OR-Library and by the PACE 2025 organisers.
func TestPublishedOptima(t *testing.T) {
	for name, optimum := range map[string]float64{
		"orlib/scp41.txt": 429, "orlib/scp42.txt": 512, "orlib/scp51.txt": 253, "orlib/scp61.txt": 138, "orlib/scpa1.txt": 253,
		"orlib/scpb1.txt": 69, "orlib/scpc1.txt": 227, "orlib/scpd1.txt": 60, "orlib/scpe1.txt": 5, "pace/bremen_subgraph_100.gr": 29,
	} {
		t.Run(name, func(t *testing.T) {
			file, err := os.Open(filepath.Join(os.Getenv("PUBLIC_DATA"), name))
			if err != nil {
				t.Skipf("set PUBLIC_DATA to a folder that holds %s", name)
			}
			defer file.Close()
			in, err := format.Read(file, format.Options{})
			if err != nil {
				t.Fatal(err)
			}
			if r := solve(t.Context(), t, in, bnb.Options{}); r.Status != problem.Optimal || *r.Objective != optimum {
				t.Errorf("%s at %v, want optimal at %v", r.Status, *r.Objective, optimum)
			}
		})
	}
}

// 36 interleaved blocks, each of 250 tasks and 250 performers who can do any seven of them.
func TestAHugeInstanceHasATeamBeforePresolve(t *testing.T) {
	const blocks, size = 36, 250
	in := &problem.Instance{}
	for i := range blocks * size {
		p := problem.Performer{Name: strconv.Itoa(i), Capacity: new(7)}
		for j := i % blocks; j < blocks*size; j += blocks {
			p.Tasks = append(p.Tasks, j)
		}
		in.Tasks, in.Performers = append(in.Tasks, problem.Task{Name: p.Name}), append(in.Performers, p)
	}
	const optimum = blocks * ((size + 6) / 7)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	if r := solve(ctx, t, in, bnb.Options{Progress: func(bnb.Progress) { stop() }}); r.Status != problem.Feasible || r.LowerBound > optimum {
		t.Errorf("stopped at once: %s with the bound %v", r.Status, r.LowerBound)
	}
	if r := solve(t.Context(), t, in, bnb.Options{}); r.Status != problem.Optimal || *r.Objective != optimum {
		t.Errorf("%s at %v, want optimal at %d", r.Status, *r.Objective, optimum)
	}
}
