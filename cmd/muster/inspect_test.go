package main

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/report"
)

func TestInspectShowsTheReadingAndWhatIsOdd(t *testing.T) {
	path := file(t, "trips.csv", "src,dst,minutes\nA,a,5\nA,b,40\nB,a,9\nB,b,50\n")
	seen := decode[report.Inspection](t, muster(t, "inspect", path, "--radius", "600s", "--json"))
	if seen.Format != format.Pairs || seen.Pairs != 2 || !slices.Contains(seen.Columns, format.Column{Header: "dst", Role: "task"}) {
		t.Errorf("got %+v", seen)
	}
	text := muster(t, "inspect", path, "--radius", "600s")
	for _, want := range []string{"for minutes", "Nobody can do b.", "Everybody can do a."} {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %s", want, text)
		}
	}
}

func TestNamesAndNumbersInSettingsAreTakenAsWritten(t *testing.T) {
	path, config := file(t, "codes.csv", "name,a\n007,1\n7,1\n2.50,1\n2.5,1\n"), file(t, "c.yaml", "exclude: 007\nrequire: [2.50]\ncapacity: 012\n")
	first := decode[report.Inspection](t, muster(t, "inspect", path, "--config", config, "--json")).First
	if !first[0].Excluded || first[1].Excluded || !first[2].Required || first[3].Required || *first[0].Capacity != 12 {
		t.Errorf("got %+v", first)
	}
}

func TestEveryPlanPassesCheckWhateverTheNames(t *testing.T) {
	long := strings.Repeat("long ", 8000)
	var performers []string
	for _, name := range []string{
		"a", "a ", " a", " ", `\"a \"`, `b\u0001\u0000`, `c\rd`, `c\nd`, "_x0041_", "A", "Total", "12", "'=1", "'", `\ufffe`, `\u200be`, "```", "a;b;c;d", long + "1", long + "2",
	} {
		performers = append(performers, `{"name": "`+name+`", "tasks": ["`+name+`"]}`)
	}
	path := file(t, "odd.json", `{"performers": [{"name": "Sum", "tasks": ["5"]},`+strings.Join(performers, ",")+`]}`)
	for _, name := range []string{"plan.csv", "plan.xlsx", "plan.json"} {
		plan := filepath.Join(t.TempDir(), name)
		muster(t, "solve", path, "-o", plan)
		muster(t, "check", path, plan)
	}
}
