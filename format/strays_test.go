package format_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/muster/muster/format"
)

func TestARowAboutTheTasksDoesNotJoinTheTeam(t *testing.T) {
	for _, c := range []struct {
		row, flags string
		joins      bool
	}{
		{"Needed,1,1", "", false}, {"min staff,1,1", "", false}, {"Reviewers required,1,1", "", false}, {"No. of people needed,1,0", "", false},
		{"Mandatory,yes,yes", "", false}, {"Priority,1,1", "", false}, {"Duration (h),1,2", "--radius 5", false}, {"Min,0,0", "--radius 5", false},
		{"Capacity,2,2", "--radius 5", false}, {"Covered?,TRUE,TRUE", "", false},
		{"Min,1,1", "", true}, {"Min Li,1,1", "--radius 5", true}, {"Target Store,1,1", "", true}, {"Range 1,1,1", "", true},
		{"Target,1,1", "--columns demand=", true},
	} {
		in, err := format.Read(strings.NewReader("name,a,b\nAnn,1,0\nBob,0,1\n"+c.row+"\n"), flags(c.flags))
		if c.joins && (err != nil || len(in.Performers) != 3) || !c.joins && (err == nil || !strings.Contains(err.Error(), "about the tasks")) {
			t.Errorf("%s %s: got %v", c.row, c.flags, err)
		}
	}
}

func TestAColumnOfATransposedMatrixCanBeIgnored(t *testing.T) {
	for header, cells := range map[string][2]string{"notes": {"urgent", ""}, "priority": {"1", "1"}} {
		content := fmt.Sprintf("task,Ann,Bob,%s\na,1,0,%s\nb,0,1,%s\n", header, cells[0], cells[1])
		if _, err := format.Read(strings.NewReader(content), format.Options{Transpose: true}); err == nil || !strings.Contains(err.Error(), "--ignore "+header) {
			t.Errorf("%s: got %v", header, err)
		}
		in, err := format.Read(strings.NewReader(content), format.Options{Transpose: true, Ignore: []string{header}})
		if err != nil || len(in.Performers) != 2 || len(in.Tasks) != 2 {
			t.Errorf("without %s: got %v, %+v", header, err, in)
		}
	}
}

func TestAColumnOfDemandsShowsThatTheRowsAreTasks(t *testing.T) {
	const tableau = ",north,south,demand\na,1,9,3\nb,9,1,2\ncapacity,4,5,\n"
	if _, err := format.Read(strings.NewReader(tableau), flags("--radius 5")); err == nil || !strings.Contains(err.Error(), "--transpose") {
		t.Errorf("got %v", err)
	}
	in, err := format.Read(strings.NewReader(tableau), format.Options{Radius: "5", Transpose: true})
	if err != nil || values(in) != "north-a:1 south-b:1" || in.Tasks[0].Demand != 3 || *in.Performers[1].Capacity != 5 {
		t.Errorf("turned round: got %v, %+v", err, in)
	}
}

func TestAWordForNoTasksOrAllIsNoTask(t *testing.T) {
	for _, c := range []struct {
		cell, separator string
		tasks           int // 0 if it is refused
	}{{"None", "", 2}, {"N/A", "", 2}, {"-", "", 2}, {"All", "", 0}, {"*", "", 0}, {"NA", "", 3}, {"none;a", "", 3}, {"None", ";", 3}, {"All", ";", 3}} {
		in, err := format.Read(strings.NewReader("name,skills\nAnn,a;b\nBob,"+c.cell+"\n"), format.Options{Separator: c.separator})
		if (err != nil) != (c.tasks == 0) || err == nil && len(in.Tasks) != c.tasks {
			t.Errorf("%+v: got %v, %+v", c, err, in)
		}
	}
	const pairs = "name,skill\nAnn,a\nAnn,b\nBob,N/A\n"
	if _, err := format.Read(strings.NewReader(pairs), format.Options{}); err == nil || !strings.Contains(err.Error(), "--format pairs") {
		t.Errorf("pairs: got %v", err)
	}
	if in, err := format.Read(strings.NewReader(pairs), flags("--format pairs")); err != nil || len(in.Tasks) != 3 {
		t.Errorf("--format pairs: got %v, %+v", err, in)
	}
}
