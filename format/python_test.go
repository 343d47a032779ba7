package format_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/muster/muster/format"
)

func TestAFramesIndexGivesTheNamesUnlessAColumnDoes(t *testing.T) {
	for _, c := range []struct {
		content string
		options format.Options
		want    string
	}{
		{",a,b\n7,1,0\n9,0,1\n", format.Options{}, "7: a; 9: b"},
		{",Alias,a\n7,Ann,1\n9,Bo,0\n", format.Options{}, "Ann: a; Bo: "},
		{",tasks\n7,a;b\n", format.Options{}, "7: a b"},
		{",x,y\n7,0,0\n9,500,500\n", format.Options{Radius: "5"}, "7: 7; 9: 9"},
		{",Ann,Bo\na,1,0\nb,0,1\n", format.Options{Transpose: true}, "Ann: a; Bo: b"},
		{",0,1\n0,0,1\n1,2,3\n", format.Options{Columns: map[string]string{"performer": "0", "task": "1"}}, "0: 1; 2: 3"},
	} {
		expect(t, c.content, "#frame:"+c.content, c.options, c.want)
	}
}

func TestPackedListsAreChecked(t *testing.T) {
	instance := func(fields string) string {
		return `{"tasks": ["a", "b"], "performers": [{"name": "p", ` + fields + `}]}`
	}
	const second, half = `"tasks": {"packed": "AQAAAA=="}`, `{"packed": "AAAAAAAA4D8="}`
	if p := read(t, instance(second+`, "distances": `+half)).Performers[0]; !slices.Equal(p.Tasks, []int{1}) || !slices.Equal(p.Distances, []float64{0.5}) {
		t.Errorf("got %+v", p)
	}
	for fields, message := range map[string]string{
		`"tasks": {"packed": "AgAAAA=="}`:     `is not in "tasks"`,
		`"tasks": {"packed": "AQAAAAEAAAA="}`: `lists task "b" twice`,
		`"tasks": {"packed": "AQAA"}`:         "4 bytes each",
		`"tasks": {"a": 1}`:                   "must be written in [...]",
		`"tasks": {}`:                         "must be written in [...]",
		`"tasks": [], "scores": ` + half:      "1 scores for 0 tasks",
	} {
		expectError(t, instance(fields), format.Options{}, message)
	}
	expectError(t, `{"performers": [{"name": "p", `+second+`}], "tasks": ["a", "b"]}`, format.Options{}, "list the tasks before")
}

func TestAcceptJudgesTheScoresOfJSON(t *testing.T) {
	const content = `{"performers": [{"name": "p", "tasks": ["a", "b", "c"], "scores": [40, 1.234, 7]}]}`
	for accept, want := range map[string][]float64{">5": {40, 7}, "<40": {-1.234, -7}, "7,40": {1, 2}} {
		in, err := format.Read(strings.NewReader(content), format.Options{Accept: strings.Split(accept, ",")})
		if err != nil {
			t.Fatal(err)
		}
		if p := in.Performers[0]; !slices.Equal(p.Scores, want) || len(p.Tasks) != len(want) {
			t.Errorf("--accept %s: got %+v", accept, p)
		}
	}
}
