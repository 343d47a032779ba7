package coordinator

import (
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

const villages = "name,x,y,population\na,0,0,10\nb,1,0,20\nc,9,0,40\n"

func TestQuestionsOverHTTP(t *testing.T) {
	t.Parallel()
	n := started(t, config(""))
	withWorker(t, n, 1)
	for query, want := range map[string]float64{"max_team=1": 30, "budget=0": 70, "cover=50%25": 1, "cover=0.6": 2, "assign=balanced": 2, "max_team=2&copies=2": 70} {
		var status client.Status
		answer := n.ask("POST /v1/jobs?radius=2&"+query, strings.NewReader(villages))
		must(0, json.Unmarshal(answer.Body.Bytes(), &status))
		if status = must(n.service.Status(t.Context(), status.ID, time.Minute)); status.Status != problem.Optimal || *status.Objective != want {
			t.Errorf("%s: got %v, want %v", query, *status.Objective, want)
		}
	}
	for query, want := range map[string]string{"radius=min&max_team=1": "submit --wait", "radius=2&cover=1&budget=1": "one kind", "radius=2&target=NaN": "target", "radius=2&budget=Inf": "budget"} {
		if answer := n.ask("POST /v1/jobs?"+query, strings.NewReader(villages)); answer.Code != http.StatusBadRequest || !strings.Contains(answer.Body.String(), want) {
			t.Errorf("%s: got %d %s", query, answer.Code, answer.Body)
		}
	}
}

// bnb.Solve and the ledger each switch from the first search to the second in their own way, and must come to the same end.
func TestAClusterKeepsAPlanAsSolveDoes(t *testing.T) {
	t.Parallel()
	n, ctx, withNewcomers := started(t, config("")), t.Context(), 0
	withWorker(t, n, 1)
	oracle.Check(t, 60, func(t *rapid.T) {
		in := oracle.Knotty().Draw(t, "instance")
		in.Keep = oracle.Earlier(t, in)
		id := must(n.service.SubmitTuned(in, client.Options{}, []string{"small-parts"}, false)).ID
		must(n.service.Status(ctx, id, time.Minute))
		got, want := must(n.service.Result(ctx, id)), must(bnb.Solve(ctx, in, bnb.Options{Threads: 1, Off: []string{"small-parts"}}))
		if oracle.AgreeOnQuestion(t, in, got); got.Status != want.Status || got.StopReason != want.StopReason || (got.Changes == nil) != (want.Changes == nil) {
			t.Fatalf("got %+v, want %+v", got, want)
		}
		if want.Changes != nil && len(want.Changes.Joined) > 0 {
			if withNewcomers++; len(got.Changes.Joined) != len(want.Changes.Joined) || !got.Changes.Fewest {
				t.Fatalf("got %+v, want %+v", got.Changes, want.Changes)
			}
		}
	})
	if withNewcomers < 10 {
		t.Errorf("only %d teams had newcomers", withNewcomers)
	}
}

func TestAJobOfFormat1GainsItsDistances(t *testing.T) {
	t.Parallel()
	n, in := started(t, config(copyOf(t, "testdata/format1"))), small(1)
	if _, err := n.submit(small(2), client.Options{Key: "done"}); err == nil {
		t.Error("the key was taken for another instance")
	}
	for i, p := range in.Performers {
		for _, j := range p.Tasks {
			in.Performers[i].Distances = append(in.Performers[i].Distances, float64(i*j%7))
		}
	}
	id := must(n.submit(in, client.Options{Key: "done"}))
	if r := must(n.service.Result(t.Context(), id)); r.Status != problem.Optimal || r.Assignment.Goal != problem.Nearest || problem.Check(in, r) != nil {
		t.Errorf("got %+v", r)
	}
}
