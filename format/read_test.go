package format_test

import (
	"bytes"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

func read(t *testing.T, text string) *problem.Instance {
	t.Helper()
	in, err := format.Read(strings.NewReader(text), format.Options{})
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return in
}

func TestJSONWithEveryField(t *testing.T) {
	got := read(t, `{"performers": [
		{"name": "north", "capacity": 4.0, "tasks": ["tickets", 7], "required": true},
		{"name": 12, "tasks": ["audit"], "cost": 0.1, "excluded": true, "capacity": null}],
		"tasks": [7, {"name": "audit", "copies": 2}, {"name": "tickets", "demand": 5}]}`)
	want := &problem.Instance{
		Tasks: []problem.Task{{Name: "7"}, {Name: "audit", Copies: 2}, {Name: "tickets", Demand: 5}},
		Performers: []problem.Performer{
			{Name: "north", Capacity: new(4), Tasks: []int{2, 0}, Required: true},
			{Name: "12", Tasks: []int{1}, Cost: new(0.1), Excluded: true},
		},
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

var benchmarkFiles = map[string]string{
	"2 3\n5 1 2\n2 1 3\n1 2\n":          `{"tasks":[1,2],"performers":[{"name":1,"cost":5,"tasks":[1]},{"name":2,"cost":1,"tasks":[2]},{"name":3,"cost":2,"tasks":[1]}]}`,
	"3 2\n7 2 1 3\n9 1 2\n":             `{"tasks":[1,2,3],"performers":[{"name":1,"cost":7,"tasks":[1,3]},{"name":2,"cost":9,"tasks":[2]}]}`,
	"c a path\np ds 3 2\n1 2\nc\n3 2\n": `{"tasks":[1,2,3],"performers":[{"name":1,"tasks":[1,2]},{"name":2,"tasks":[1,2,3]},{"name":3,"tasks":[2,3]}]}`,
	"p hs 2 3\n1\n1 2\n2\n":             `{"tasks":[1,2,3],"performers":[{"name":1,"tasks":[1,2]},{"name":2,"tasks":[2,3]}]}`,
}

func TestBenchmarkFormatsHoweverSaved(t *testing.T) {
	for text, same := range benchmarkFiles {
		utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
		for _, saved := range []string{text, utf16, "\ufeff" + text, strings.ReplaceAll(text, "\n", "\r"), strings.ReplaceAll(text, "\n", " \r\n")} {
			if got, want := read(t, saved), read(t, same); !reflect.DeepEqual(got, want) {
				t.Errorf("%q: got %+v, want %+v", saved, got, want)
			}
		}
	}
}

var badInputs = map[string]string{
	"":      "empty",
	"a,b,c": "no data below its header",
	"hello": "not recognised",
	"{}":    `no "performers"`,
	"{\"performers\": [\n{\"name\": \"a\", \"tasks\": [],\n\"capcity\": 1}]}":          `line 3|did you mean "capacity"`,
	`{"performers": [{"name": "a", "tasks": [], "capacity": -1}]}`:                     `performer "a"|whole number`,
	`{"performers": [{"name": "a", "tasks": [], "capacity": 1.5}]}`:                    `performer "a"|whole number`,
	`{"performers": [{"name": "a", "tasks": [], "cost": "3"}]}`:                        `performer "a"|must be a number`,
	`{"performers": [{"name": "a", "tasks": [], "cost": 1, "cost": 2}]}`:               `line 1|cost`,
	`{"performers": [{"name": "a", "tasks": [], "cost": 1e300}]}`:                      `performer "a"|15 digits`,
	`{"performers": [{"name": "a", "tasks": []}, {"name": "a", "tasks": []}]}`:         `"a" is listed twice`,
	`{"performers": [{"name": "a", "tasks": [], "required": true, "excluded": true}]}`: `"a" is both`,
	`{"tasks": ["billing"], "performers": [{"name": "a", "tasks": ["biling"]}]}`:       `performer "a"|did you mean "billing"`,
	`{"tasks": [{"name": "t", "demand": 2, "copies": 2}], "performers": []}`:           `task "t" has both`,
	"{\"performers\": []}\n{}":      "line 2",
	"{\"performers\": [\n{\"name\"": "line 2",
	"p ds 3 2\n1 2\n":               "cut short",
	"p ds 3 1\n1 4\n":               "line 2|from 1 to 3",
	"p ds 99999999999 0\n":          "line 1|number of vertices",
	"2 3\n5 1 2\n2 1 9\n1 2\n":      "as orlib: line 3|as orlib-rail: line",
}

func TestBadInputSaysWhereAndWhat(t *testing.T) {
	for text, fragments := range badInputs {
		expectError(t, text, format.Options{}, fragments)
	}
}

func written(t rapid.TB, in *problem.Instance) string {
	var out bytes.Buffer
	if err := format.WriteInstance(&out, in); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestWrittenInstanceReadsBack(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		in, odd := oracle.Tiny().Draw(t, "instance"), rapid.String().Draw(t, "name")
		for j := range in.Tasks {
			in.Tasks[j].Name += odd
		}
		back, err := format.Read(strings.NewReader(written(t, in)), format.Options{})
		if err != nil || written(t, back) != written(t, in) {
			t.Fatalf("%s came back as %+v, %v", written(t, in), back, err)
		}
		back.AllowUnassigned = in.AllowUnassigned
		want, _ := oracle.Optimum(in)
		if got, _ := oracle.Optimum(back); got != want {
			t.Fatalf("the optimum went from %v to %v", want, got)
		}
	})
}

func FuzzRead(f *testing.F) {
	for _, texts := range []map[string]string{benchmarkFiles, badInputs} {
		for text, more := range texts {
			f.Add(text)
			f.Add(more)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		in, err := format.Read(strings.NewReader(text), format.Options{})
		if err == nil && len(in.Tasks)+len(in.Performers) < 1000 && written(t, read(t, written(t, in))) != written(t, in) {
			t.Errorf("%q does not survive being written", text)
		}
	})
}
