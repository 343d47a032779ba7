package table

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/oracle"
)

func open(content string, options input.Options) *Table {
	t := New(sheet.FromText(content), options, "")
	FindHeader(t)
	return t
}

func TestTitlesRepeatedHeadersAndTotalsAreNotData(t *testing.T) {
	tab := open("Rota,,\n\nname,cost,a\nAnn,1,x\nname,cost,a\nBo,2,\nTotal,3,1\n", input.Options{})
	var names []string
	for row := range tab.Data {
		names = append(names, row.Cell(0))
	}
	if tab.Header.Number != 3 || !slices.Equal(names, []string{"Ann", "Bo"}) || tab.Failure() != nil {
		t.Errorf("header in row %d, names %q, %v", tab.Header.Number, names, tab.Failure())
	}
}

func TestARoleGoesToTheNamedColumnOrElseTheBestFit(t *testing.T) {
	for want, options := range map[int]input.Options{
		2: {}, 1: {Ignore: []string{"cost"}}, 3: {Columns: map[string]string{"cost": "rent"}}, NoColumn: {Columns: map[string]string{"cost": ""}},
	} {
		tab := open("name,Price,Cost,Rent\nAnn,1,2,3\n", options)
		if got := tab.Take("cost"); got != want || slices.Contains(tab.FreeColumns(), got) {
			t.Errorf("%+v: got column %d, and %v are free", options, got, tab.FreeColumns())
		}
	}
}

func TestANumberIsReadInEachCountrysStyle(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		thousands, units, cents := rapid.IntRange(1, 999).Draw(t, "thousands"), rapid.IntRange(0, 999).Draw(t, "units"), rapid.IntRange(0, 99).Draw(t, "cents")
		style := rapid.SampledFrom([]string{"%d%03d.%02d", "$%d,%03d.%02d", "%d.%03d,%02d €", "%d %03d,%02d", "%d'%03d.%02d"}).Draw(t, "style")
		tab := open("name\tcost\nAnn\t"+fmt.Sprintf(style, thousands, units, cents), input.Options{})
		if got := tab.Number(tab.Sample[0], 1, "cost"); tab.Err != nil || got != float64(100_000*thousands+100*units+cents)/100 {
			t.Fatalf("%q: got %v, %v", tab.Sample[0].Cells, got, tab.Err)
		}
	})
}

func TestAnAmbiguousNumberIsRefusedAndEndsTheRows(t *testing.T) {
	tab, rows := open("name\tcost\nAnn\t1,234\nBo\t5\n", input.Options{}), 0
	for row := range tab.Data {
		tab.Number(row, 1, "cost")
		rows++
	}
	if rows != 1 || tab.Err == nil || !strings.HasPrefix(tab.Err.Error(), "row 2, cell B2") {
		t.Errorf("%d rows, %v", rows, tab.Err)
	}
}
