package shape

import (
	"testing"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
)

func open(content string, options input.Options) *table.Table {
	t := table.New(sheet.FromText(content), options, "")
	table.FindHeader(t)
	return t
}

func TestShapesAreRecognisedWithoutClaimingColumns(t *testing.T) {
	for content, want := range map[string]input.Format{
		"name,a,b\nAnn,x,\nBo,,x":              input.Matrix,
		"name,task,b\nAnn,x,\nBo,,x":           input.Matrix,
		"name,skills\nAnn,a;b\nBo,b":           input.Lists,
		"name,Task 1,Task 2\nAnn,a,b\nBo,b,":   input.Lists,
		"name,things\nAnn,['a']\nBo,[]":        input.Lists,
		"reviewer,paper\nAnn,a\nBo,b":          input.Pairs,
		"left,right\nAnn,a\nAnn,b\nBo,a\nBo,c": input.Pairs,
		"name,lat,lon\nOslo,60,11":             input.Points,
		"name,where\nOslo,POINT (11 60)":       input.Points,
	} {
		tab := open(content, input.Options{})
		if got := Of(tab); got != want || len(tab.Roles) > 0 {
			t.Errorf("%q: got %s, with the roles %v", content, got, tab.Roles)
		}
	}
}

func TestAFramesIndexIsKeptOnlyIfNoColumnHasTheNames(t *testing.T) {
	for content, want := range map[string]string{",a,b\n7,1,0\n9,0,1": "7", ",name,a\n7,Ann,1\n9,Bo,0": ""} {
		tab := table.New(sheet.FromFrame(content), input.Options{}, "")
		table.FindHeader(tab)
		if UseIndex(tab); tab.Sample[0].Cell(0) != want || len(tab.Roles) > 0 {
			t.Errorf("%q: the first row is %q, with the roles %v", content, tab.Sample[0].Cells, tab.Roles)
		}
	}
}
