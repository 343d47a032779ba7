package main

import (
	"cmp"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/problem"
)

const relays = "../../examples/relays.csv"

func contentOf(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// Each command in the examples' README is followed by the first words that it prints.
func TestTheExamplesDoWhatTheirPageSays(t *testing.T) {
	c, commands := newCluster(t, 1), 0
	c.startAll()
	c.start("worker")
	for line := range strings.Lines(contentOf(t, "../../examples/README.md")) {
		if command, want, found := strings.Cut(strings.TrimSpace(line), " # "); found && strings.HasPrefix(command, "muster solve") {
			args := strings.Fields(strings.NewReplacer("examples/", "../../examples/", "-o ", "-o "+t.TempDir()+"/").Replace(command))[2:]
			for _, verb := range [][]string{{"solve"}, {"submit", "--wait", "--server", c.addresses[0]}} {
				if got := muster(t, append(verb, args...)...); !strings.HasPrefix(got, want) {
					t.Errorf("%s %s: got %s", verb[0], args, got)
				}
			}
			commands++
		}
	}
	if commands != 5 {
		t.Errorf("found %d commands", commands)
	}
}

func TestPlansKeepNamesAsTextAndAreChecked(t *testing.T) {
	folder := t.TempDir()
	path := file(t, "odd.json", `{"tasks": ["007", "@b", {"name": "c", "demand": 3}], "performers": [
		{"name": "=1+1", "capacity": 2, "tasks": ["007", "c"]}, {"name": "<b>Lee, \"Al\"", "capacity": 3, "tasks": ["@b", "c"]}]}`)
	for _, plan := range []string{"plan.csv", "plan.xlsx"} {
		muster(t, "solve", path, "-o", filepath.Join(folder, plan))
		muster(t, "check", path, filepath.Join(folder, plan))
	}
	if plan := contentOf(t, folder+"/plan.csv"); !strings.Contains(plan, "\n'=1+1,") {
		t.Errorf("got %s", plan)
	}
	book, err := excelize.OpenFile(folder + "/plan.xlsx")
	if err != nil {
		t.Fatal(err)
	}
	name, _ := book.GetCellValue("Team", "A2")
	if formula, _ := book.GetCellFormula("Team", "A2"); name != "=1+1" || formula != "" {
		t.Errorf("the name is %q, with the formula %q", name, formula)
	}
	if err := cmp.Or(book.SetCellStr("Assignment", "B2", "@b"), book.Save()); err != nil {
		t.Fatal(err)
	}
	check := start(t, "check", path, folder+"/plan.xlsx")
	if check.finish(t, exit.Error); !strings.Contains(check.stderr.String(), `"007"`) || !strings.Contains(check.stderr.String(), `"=1+1"`) {
		t.Errorf("got %s", check.stderr.String())
	}
	if muster(t, "solve", path, "-o", folder+"/plan.html"); strings.Contains(contentOf(t, folder+"/plan.html"), "<b>Lee") {
		t.Error("a name became markup")
	}
	muster(t, "convert", path, "-o", folder+"/matrix.csv")
	muster(t, "check", folder+"/matrix.csv", folder+"/plan.csv")
}

func TestGeoJSONHasEveryPlaceLongitudeFirst(t *testing.T) {
	path := filepath.Join(t.TempDir(), "map.geojson")
	start(t, "solve", example, "-o", path).finish(t, exit.Error)
	team := decode[problem.Result](t, muster(t, "solve", relays, "--radius", "9km", "--json", "-o", path)).Team
	kinds := map[string]int{}
	for _, f := range decode[struct {
		Features []struct {
			Geometry   struct{ Coordinates []any }
			Properties struct{ Kind string }
		}
	}](t, contentOf(t, path)).Features {
		if lon, isPoint := f.Geometry.Coordinates[0].(float64); !isPoint || lon < 11 {
			kinds[f.Properties.Kind]++
		}
	}
	if kinds["task"] != 48 || kinds["member"] != len(team) || kinds["assignment"] < 48-len(team) {
		t.Errorf("got %v for a team of %d", kinds, len(team))
	}
}

func TestSanFranciscoNeedsItsPublishedSites(t *testing.T) {
	path := filepath.Join(os.Getenv("PUBLIC_DATA"), "san-francisco", "SF_network_distance_candidateStore_16_censusTract_205_new.csv")
	if _, err := os.Stat(path); err != nil {
		t.Skipf("set PUBLIC_DATA to a folder that holds %s", path)
	}
	args := []string{"solve", path, "--json", "--columns", "performer=name,task=DestinationName,value=distance", "--radius"}
	for radius, want := range map[string]float64{"5000": 8, "8km": 3} {
		if r := decode[problem.Result](t, muster(t, append(args, radius)...)); *r.Objective != want {
			t.Errorf("within %s: got %v, want %v", radius, *r.Objective, want)
		}
	}
	// The best covers and radii are those of spopt's MCLP and PCenter.
	for radius, want := range map[string][]float64{
		"5000": {506858, 283175, 163614, 79866, 27711, 13651, 4685, 0},
		"min":  {11577.279, 9130.759, 7529.986, 7403.064, 5985.5, 5903.667, 5150.253, 4644.846},
	} {
		points := decode[problem.Curve](t, muster(t, "curve", path, "--json", "--max-team=8", "--radius", radius)).Points
		if !slices.EqualFunc(points, want, func(p problem.Point, x float64) bool {
			return p.Status == problem.Optimal && math.Abs(*p.Objective-x) < 0.001
		}) {
			t.Errorf("within %s: got %+v", radius, points)
		}
	}
	if r := decode[problem.Result](t, muster(t, "solve", path, "--json", "--radius=5000", "--columns=demand=")); r.Assignment.Value > 1.01*474_629 {
		t.Errorf("the tracts are %v m from their sites in all", r.Assignment.Value)
	}
	if text := start(t, append(args, "20")...).finish(t, exit.Infeasible); !strings.Contains(text, `"060750479.01"`) {
		t.Errorf("got %.200s", text)
	}
}
