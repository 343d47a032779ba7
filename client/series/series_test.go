package series

import (
	"context"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/muster/muster/client"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

// A small instance's series has no long search, so this calls runJob itself.
func TestASearchAsAJobIsOptimalAndARepeatFindsThatJob(t *testing.T) {
	c, stop := StartCluster()
	defer stop()
	oracle.Check(t, 10, func(rt *rapid.T) {
		in := oracle.Knotty().Draw(rt, "instance")
		var ids []string
		for _, limit := range []time.Duration{time.Hour, 2 * time.Hour} { // the deadline must not go into the job's ID
			ctx, cancel := context.WithTimeout(t.Context(), limit)
			result, err := runJob(ctx, c, in, Options{
				Job:       client.Options{Limits: client.Limits{TimeLimit: limit}},
				Submitted: func(job client.Status) { ids = append(ids, job.ID) },
			})
			if cancel(); err != nil {
				rt.Fatal(err)
			}
			oracle.Agree(rt, in, result)
		}
		if len(ids) != 2 || ids[0] != ids[1] {
			rt.Fatalf("the two runs had the jobs %v", ids)
		}
	})
}

func TestWhatASeriesCannotDoIsRefused(t *testing.T) {
	alternatives := &problem.Instance{Question: problem.Question{Alternatives: 2}}
	for name, c := range map[string]struct {
		in  *problem.Instance
		job client.Options
	}{
		"one search": {&problem.Instance{}, client.Options{}},
		"a method":   {alternatives, client.Options{Method: "paper-bnb"}},
		"a notice":   {alternatives, client.Options{Notify: "http://127.0.0.1/"}},
	} {
		if _, err := Solve(t.Context(), nil, c.in, Options{Job: c.job}); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}
