package benchmark

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

func TestEachGraphFormatGivesTheNeighbourhoods(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		const vertices = 5
		edges := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(1, vertices), 2, 2), 1, 8).Draw(t, "edges")
		lines, isNeighbour := "", map[string]bool{}
		for _, e := range edges {
			lines += fmt.Sprintf("%d %d\n", e[0], e[1])
			isNeighbour[fmt.Sprint(e[0], "-", e[1])], isNeighbour[fmt.Sprint(e[1], "-", e[0])] = true, true
		}
		for _, content := range []string{
			fmt.Sprintf("c comment\np ds %d %d\n%s", vertices, len(edges), lines),
			fmt.Sprintf("p edge %d %d\ne %s", vertices, len(edges), strings.Replace(lines, "\n", "\ne ", len(edges)-1)),
			fmt.Sprintf("%%%%MatrixMarket matrix coordinate pattern symmetric\n%d %[1]d %d\n%s", vertices, len(edges), lines),
			"source target\n" + lines,
		} {
			in, _, err := ParseGraph([]byte(content), input.Options{})
			if err != nil {
				t.Fatalf("%s: %v", content, err)
			}
			for _, p := range in.Performers {
				for j, task := range in.Tasks {
					if slices.Contains(p.Tasks, j) != (p.Name == task.Name || isNeighbour[p.Name+"-"+task.Name]) {
						t.Fatalf("%s: %s and %s are wrong", content, p.Name, task.Name)
					}
				}
			}
		}
	})
}

func TestBothORLibraryLayoutsGiveOneInstance(t *testing.T) {
	for _, content := range []string{"2 3\n7 8 9\n2 1 3\n2 2 3\n", "2 3\n7 1 1\n8 1 2\n9 2 1 2\n"} {
		if got := Recognise([]byte(content), input.Options{}); got != input.ORLib {
			t.Errorf("%q is taken for %q", content, got)
		}
		in, err := ParseEitherORLib([]byte(content))
		want := []problem.Performer{{Name: "1", Cost: new(7.0), Tasks: []int{0}}, {Name: "2", Cost: new(8.0), Tasks: []int{1}}, {Name: "3", Cost: new(9.0), Tasks: []int{0, 1}}}
		if err != nil || !reflect.DeepEqual(in.Performers, want) {
			t.Errorf("%q: got %+v, %v", content, in, err)
		}
	}
}

func TestAHugeHeaderIsRefusedBeforeParsing(t *testing.T) {
	if CheckSize(input.PACE, []byte("p ds 2000000 0\n"), input.Options{MaxBytes: 1000}) == nil {
		t.Error("it passed")
	}
}
