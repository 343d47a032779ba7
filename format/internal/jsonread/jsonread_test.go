package jsonread

import (
	"encoding/json"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

func TestTasksKeepTheOrderOfTheirListWhereverItStands(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		names := []string{"a", "b", `c"`, "d"}
		listed, own := rapid.Permutation(names).Draw(t, "listed"), rapid.Permutation(names).Draw(t, "own")[:3]
		performers := []map[string]any{{"name": "p", "tasks": own}}
		data, err := json.Marshal(map[string]any{"performers": performers, "tasks": listed}) // the keys are sorted, so tasks come last
		if err != nil {
			t.Fatal(err)
		}
		in, _, err := Instance(data, input.Options{})
		if err != nil {
			t.Fatal(err)
		}
		for k, name := range own {
			if j := in.Performers[0].Tasks[k]; listed[j] != name || in.Tasks[j].Name != name {
				t.Fatalf("%q became task %d of %+v", name, j, in.Tasks)
			}
		}
	})
}

func TestNoPrefixOfAnInstanceIsRead(t *testing.T) {
	const whole = `{"tasks": [{"name": "a", "demand": 2}], "performers": [{"name": "p", "cost": 1.5, "tasks": ["a"]}]}`
	for end := range len(whole) {
		if _, _, err := Instance([]byte(whole[:end]), input.Options{}); err == nil || !strings.HasPrefix(err.Error(), "line 1") {
			t.Errorf("%s: got %v", whole[:end], err)
		}
	}
}

func TestTheRadiusDropsPairsWithTheirScores(t *testing.T) {
	const content = `{"unit": "km", "performers": [{"name": "p", "tasks": ["a", "b", "c"], "distances": [3, 2, 1], "scores": [7, 8, 9]}]}`
	in, _, err := Instance([]byte(content), input.Options{Radius: "2000m"})
	want := problem.Performer{Name: "p", Tasks: []int{1, 2}, Distances: []float64{2, 1}, Scores: []float64{8, 9}}
	if err != nil || !reflect.DeepEqual(in.Performers[0], want) {
		t.Errorf("got %+v, %v", in, err)
	}
}
