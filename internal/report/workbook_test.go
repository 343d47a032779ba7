package report

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/muster/muster/format"
	"github.com/muster/muster/problem"
)

func TestAWorkbookShowsEachPersonTheUsersColumnsTheMovesAndWhatIsUndone(t *testing.T) {
	in, err := format.Read(strings.NewReader("name,tasks,Email,Badge,Secret\nAda,a;b,=ada,007,s\nBen,b,ben@example.org,12,t\n"),
		format.Options{Ignore: []string{"Secret"}, Tasks: strings.NewReader("task,demand,Room\na,1,A1\nb,3,B2\nc,1,C3\n")})
	if err != nil {
		t.Fatal(err)
	}
	in.AllowUnassigned, in.Keep = true, []problem.Member{{Performer: "Old", Tasks: []string{"b", "gone"}, Units: map[string]int{"b": 3}}}
	result := &problem.Result{
		Status: problem.Optimal, Objective: new(2.0), LowerBound: 2, Unassigned: map[string]int{"c": 1}, Changes: &problem.Changes{},
		Team: []problem.Member{{Performer: "Ada", Tasks: []string{"a", "b"}, Units: map[string]int{"b": 2}}, {Performer: "Ben", Tasks: []string{"b"}, Units: map[string]int{"b": 1}}},
	}
	var written bytes.Buffer
	if err := (&Report{Instance: in, Result: result}).writeXLSX(&written); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(bytes.NewReader(written.Bytes()))
	if err != nil {
		t.Fatal(err)
	}
	for sheet, want := range map[string]string{
		"Team":       "[[performer cost capacity load tasks Email Badge] [Ada 1  3 a and b ×2 =ada 007] [Ben 1  1 b ×1 ben@example.org 12]]",
		"Assignment": "[[performer task units task's Room] [Ada a 1 A1] [Ada b 2 B2] [Ben b 1 B2] [ c 1 C3]]",
		"Moves":      "[[task from to units] [a  Ada 1] [b Old Ada 2] [b Old Ben 1] [gone Old  1]]",
		"Summary":    "[units undone 1]",
	} {
		if rows, _ := book.GetRows(sheet); !strings.Contains(fmt.Sprint(rows), want) {
			t.Errorf("%s: got %v", sheet, rows)
		}
	}
	if read, err := format.ReadResult(&written); err != nil || fmt.Sprint(read.Performers(), read.Unassigned) != "[Ada Ben] map[c:1]" {
		t.Errorf("it reads back as %+v, %v", read, err)
	}
}

func TestATaskWithoutAPlaceIsNamedBelowTheMap(t *testing.T) {
	in := &problem.Instance{
		Tasks:      []problem.Task{{Name: "a", Place: &problem.Place{}}, {Name: "b", Place: &problem.Place{X: 1, Y: 1}}, {Name: "lost"}},
		Performers: []problem.Performer{{Name: "A", Tasks: []int{0, 1, 2}, Place: &problem.Place{}}},
	}
	result := &problem.Result{Status: problem.Optimal, Objective: new(1.0), Team: []problem.Member{{Performer: "A", Tasks: []string{"a", "b", "lost"}}}}
	var page strings.Builder
	if err := (&Report{Instance: in, Result: result}).writePage(&page); err != nil || !strings.Contains(page.String(), "<svg") || !strings.Contains(page.String(), "1 task without coordinates: lost") {
		t.Errorf("got %v and %s", err, &page)
	}
}
