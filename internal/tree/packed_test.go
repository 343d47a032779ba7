package tree

import (
	"encoding/json"
	"reflect"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

func TestPackedSubtreesReadBack(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		var want, got Packed
		for range rapid.IntRange(0, 3).Draw(t, "subtrees") {
			s := Subtree{Part: rapid.IntRange(0, 999).Draw(t, "part"), Bound: rapid.Int64().Draw(t, "bound")}
			for _, step := range rapid.SliceOf(rapid.Make[Step]()).Draw(t, "path") {
				if !step.Pending {
					step.Bound = 0
				}
				s.Path = append(s.Path, step)
			}
			want = append(want, s)
		}
		if text, _ := want.MarshalText(); got.UnmarshalText(text) != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v", got)
		}
		if got.UnmarshalText([]byte("AAB+")) == nil {
			t.Fatal("a path that is cut short was read")
		}
	})
}

// The texts are what logs hold. If this test has to change, old data folders no longer replay.
func TestReportsOfBothFormatsAreRead(t *testing.T) {
	rest := &Subtree{Part: 1, Bound: 5, Path: []Step{{Performer: 3, Include: true, Pending: true, Bound: 6}}}
	want := Report{Rest: rest, Team: Team{Part: 1, Cost: 9, Bits: []byte{8}}, Nodes: 2, Work: 7}
	const (
		format1 = `{"rest":{"part":1,"path":[{"p":3,"in":true,"pending":true,"bound":6}],"bound":5},"team":{"part":1,"cost":9,"bits":"CA=="},"nodes":2,"work":7}`
		format2 = `{"team":{"part":1,"cost":9,"bits":"CA=="},"nodes":2,"work":7,"own":"AgoCHgw="}`
	)
	for _, text := range []string{format1, format2} {
		var got Report
		if err := json.Unmarshal([]byte(text), &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%s is read as %+v, %v", text, got, err)
		}
	}
	if text, err := json.Marshal(want); err != nil || string(text) != format2 {
		t.Errorf("the report is written as %s, %v", text, err)
	}
}
