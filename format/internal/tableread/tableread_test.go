package tableread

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

// pairsIn reads a table, and returns its pairs as sorted words such as "p1:t2".
func pairsIn(t *rapid.T, content string, options input.Options) (pairs []string) {
	in, _, err := Instance(input.File{Data: []byte(content)}, options)
	if err != nil {
		t.Fatalf("%s: %v", content, err)
	}
	for _, p := range in.Performers {
		for _, j := range p.Tasks {
			pairs = append(pairs, p.Name+":"+in.Tasks[j].Name)
		}
	}
	slices.Sort(pairs)
	return pairs
}

func TestEachShapeGivesTheSamePairs(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		matrix, lists, pairs := "name,t0,t1,t2\n", "name,tasks\n", "performer,task,value\n"
		var want []string
		for i, row := range rapid.SliceOfN(rapid.StringMatching(`[01]{3}`), 1, 5).Draw(t, "rows") {
			matrix += fmt.Sprintf("p%d,%s\n", i, strings.Join(strings.Split(row, ""), ","))
			lists += fmt.Sprintf("p%d,", i)
			for j, mark := range row {
				if pairs += fmt.Sprintf("p%d,t%d,%c\n", i, j, mark); mark == '1' {
					lists, want = lists+fmt.Sprintf("t%d;", j), append(want, fmt.Sprintf("p%d:t%d", i, j))
				}
			}
			lists += "\n"
		}
		contents := []string{matrix, pairs}
		if len(want) > 0 { // lists cannot name a task that nobody can do
			contents = append(contents, lists)
		}
		for _, content := range contents {
			if got := pairsIn(t, content, input.Options{}); !slices.Equal(got, want) {
				t.Fatalf("%s: got %v, want %v", content, got, want)
			}
		}
	})
}

func TestSitesArePairedWithExactlyThePlacesWithinTheRadius(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		draw := func(prefix string) (points [][]int, content string) {
			points, content = rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, 12), 2, 2), 1, 9).Draw(t, prefix), "name,x,y\n"
			for k, p := range points {
				content += fmt.Sprintf("%s%d,%d,%d\n", prefix, k, p[0], p[1])
			}
			return points, content
		}
		sites, siteTable := draw("s")
		places, placeTable := draw("p")
		var want []string
		for i, s := range sites {
			for j, p := range places {
				if dx, dy := s[0]-p[0], s[1]-p[1]; dx*dx+dy*dy <= 25 {
					want = append(want, fmt.Sprintf("s%d:p%d", i, j))
				}
			}
		}
		if got := pairsIn(t, placeTable, input.Options{Radius: "5", Sites: strings.NewReader(siteTable)}); !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestAnAssignmentHasMembersIdleMembersAndUnassignedWork(t *testing.T) {
	got, err := Assignment(input.File{Data: []byte("performer,task,units\nAnn,a,2\nAnn,a,\nBo,,\n,b,4\n")})
	want := &problem.Result{Status: problem.Feasible, Unassigned: map[string]int{"b": 4}, Team: []problem.Member{
		{Performer: "Ann", Tasks: []string{"a"}, Units: map[string]int{"a": 3}}, {Performer: "Bo", Units: map[string]int{}},
	}}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestARadiusGivesListsNoDistances(t *testing.T) {
	in, _, err := Instance(input.File{Data: []byte("name,tasks\nAnn,a;b\n")}, input.Options{Radius: "5"})
	if err != nil || in.HasDistances() {
		t.Errorf("got %+v, %v", in, err)
	}
}
