package protocol

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/tree"
)

// The texts are what earlier releases send and store. A field may be renamed, but its key must stay.
func TestMessagesKeepTheirKeys(t *testing.T) {
	for text, message := range map[string]any{
		`{"holder":{"worker":"w","thread":1},"job":"j","stage":1,"lease":{"fence":2,"turn":3},"plan":["a"],` +
			`"sketch":{"plan":["b"],"cost":9,"bound":4},"course":"c","warm":["d"],"restart":["e"],"helpers":7,` +
			`"failure":"f","leaving":true,"declines":["k"],"why":"y"}`: &Sync{},
		`{"job":"j","spec":{"instance":["i"],"start":["s"],"allow_unassigned":true,` +
			`"settings":{"seed":1,"gap":0.5,"target":3,"off":4,"stats":true},"method":"m","initial":"n","size":{"names":5,"pairs":6},"keep":["k"]},` +
			`"plan":["a"],"restarts":[["r"]],"warm":["d"],"sync_within":1,"beat_every":2,"stage":1,"first":{"plan":["b"],"cost":9,"bound":4},` +
			`"pooled":true,"as_before":true,"sketched":true,"pairs":8,"floor":3,"leads":true}`: &Grant{},
		`{"planned":true,"ended":"j"}`: &Notice{},
		`{"holder":{"worker":"w","thread":1},"split":true,"errand":{"ticket":"t","spec":{"instance":["i"],"settings":{}},"piece":"AA=="}}`: &Call{},
	} {
		if err := json.Unmarshal([]byte(text), message); err != nil {
			t.Fatal(err)
		}
		var want, got any
		written, _ := json.Marshal(message)
		if json.Unmarshal([]byte(text), &want) != nil || json.Unmarshal(written, &got) != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s\nis written back as\n%s", text, written)
		}
	}
}

func TestTheKindOfAGrant(t *testing.T) {
	for text, want := range map[string]Kind{
		`{"sync_within":1}`:                                Idle,
		`{"job":"j","lease":{"fence":1}}`:                  Prepare,
		`{"job":"j","lease":{"fence":1},"first":{}}`:       PrepareSecond,
		`{"job":"j","lease":{"fence":1},"plan":["a"]}`:     SearchSubtree,
		`{"job":"j","lease":{"fence":1},"as_before":true}`: SearchSubtree,
		`{"job":"j","plan":["a"]}`:                         FindTeams,
	} {
		var grant Grant
		if err := json.Unmarshal([]byte(text), &grant); err != nil || grant.Kind() != want {
			t.Errorf("%s is of kind %d, want %d (%v)", text, grant.Kind(), want, err)
		}
	}
}

// drawGrant draws from few values, so that two grants often agree in their job, their presolved job or their team.
func drawGrant(t *rapid.T) Grant {
	pick := func(label string) int { return rapid.IntRange(0, 1).Draw(t, label) }
	job, part := []string{"a", "b"}[pick("job")], pick("part")
	return Grant{
		Job: job, Spec: Spec{Instance: Blob{Hash(job)}}, Lease: Lease{Fence: uint64(pick("fence"))},
		Presolved: []Blob{{"p"}, {"q"}}[pick("presolved")], Restarts: [][]Blob{nil, {{"r"}}}[pick("restarts")],
		Subtree: tree.Subtree{Part: part, Bound: 3}, Lent: tree.Packed{{Part: part, Bound: 4}},
		Team: tree.Team{Part: part, Cost: int64(8 + pick("cost")), Bits: []byte{1}},
	}
}

func TestAbridgingLeavesOutOnlyWhatTheOtherSideHas(t *testing.T) {
	isBetter := func(a, b tree.Team) bool { return a.Part != b.Part || a.Cost < b.Cost }
	oracle.Check(t, 500, func(t *rapid.T) {
		previous, next, own := drawGrant(t), drawGrant(t), drawGrant(t).Team
		sync := Sync{Job: previous.Job, Fingerprint: FingerprintOf(previous.Presolved, previous.Restarts), Report: &tree.Report{Team: own}}
		var recorded tree.Follower
		heard := drawGrant(t).Team
		recorded.Hear(tree.Change{Part: heard.Part, Cost: heard.Cost, Bits: heard.Bits})
		follows := own.Part == previous.Team.Part && !isBetter(previous.Team, heard)
		whole := sync
		sync = whole.Abridged(previous, &recorded)
		onRecord := !isBetter(own, previous.Team) || follows && !isBetter(own, heard)
		if (sync.Report.Team.Bits == nil) != onRecord || sync.Follows != follows || whole.Report.Team.Bits == nil {
			t.Fatalf("the team %v is sent as %+v", whole.Report.Team, sync)
		}

		text, _ := json.Marshal(next.Abridged(sync))
		var sent Grant
		if err := json.Unmarshal(text, &sent); err != nil || sent.Kind() != next.Kind() {
			t.Fatalf("%s is of kind %d, want %d (%v)", text, sent.Kind(), next.Kind(), err)
		}
		same := next.Job == previous.Job && next.Presolved[0] == previous.Presolved[0] && len(next.Restarts) == len(previous.Restarts)
		if strings.Contains(string(text), `"spec"`) == same {
			t.Fatalf("%s follows %+v", text, previous)
		}
		if next.AsBefore = same; same && follows && next.Team.Part == own.Part {
			next.Team.Bits = nil
		}
		if got := sent.After(previous); !reflect.DeepEqual(got, next) {
			t.Fatalf("got %+v, want %+v", got, next)
		}
	})
}
