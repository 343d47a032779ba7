package sheet

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

func cellsOf(s *Sheet) (rows [][]string) {
	for row := range s.Rows {
		rows = append(rows, row.Clone().Cells)
	}
	return rows
}

// drawGrid draws cells that have separators, quotes and line ends inside them.
func drawGrid(t *rapid.T) [][]string {
	width := rapid.IntRange(2, 5).Draw(t, "width")
	cell := rapid.StringMatching(`[a-cя1]([ ,;|"\n]{0,2}[a-cя1])?`)
	return rapid.SliceOfN(rapid.SliceOfN(cell, width, width), 1, 5).Draw(t, "grid")
}

func asCSV(t *rapid.T, grid [][]string, separator rune) string {
	var out strings.Builder
	w := csv.NewWriter(&out)
	w.Comma = separator
	if err := w.WriteAll(grid); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestWhatTheStandardLibraryWritesIsReadBack(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		grid, separator := drawGrid(t), rapid.SampledFrom([]rune(",;|\t")).Draw(t, "separator")
		s := FromText("sep=" + string(separator) + "\n" + asCSV(t, grid, separator))
		if got := cellsOf(s); s.Err != nil || !reflect.DeepEqual(got, grid) {
			t.Fatalf("got %q, %v", got, s.Err)
		}
	})
}

func TestTheSeparatorIsTheOneThatGivesEqualRows(t *testing.T) {
	for content, want := range map[string]byte{"a,b\n1,2\n": ',', "a;b\n1,5;2\n3;4,5\n": ';', "a\tb\nx;y\tz\n": '\t', "a|b\n1|2\n": '|'} {
		if got := FromText(content).Separator; got != want {
			t.Errorf("%q: got %q", content, got)
		}
	}
}

func TestTransposingSwapsRowsAndColumnsButNotPlaces(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		grid := drawGrid(t)
		s := FromFrame(asCSV(t, grid, ','))
		transposed := s.Transposed(1)
		got := cellsOf(transposed)
		for r, row := range grid {
			for c, cell := range row {
				if got[c][r] != cell || transposed.Place(c+1, r) != s.Place(r+1, c) {
					t.Fatalf("%s became %q at %s", s.Place(r+1, c), got[c][r], transposed.Place(c+1, r))
				}
			}
		}
	})
}

func TestTheLimitAppliesToTheUnpackedBytes(t *testing.T) {
	content := bytes.Repeat([]byte("a,b\n"), 100)
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	if _, err := w.Write(content); err != nil || w.Close() != nil {
		t.Fatal("gzip failed")
	}
	for _, data := range [][]byte{content, packed.Bytes()} {
		if got, err := Load(bytes.NewReader(data), 400); err != nil || !bytes.Equal(got, content) {
			t.Errorf("at the limit: got %d bytes, %v", len(got), err)
		}
		if _, err := Load(bytes.NewReader(data), 399); !errors.As(err, &overLimit{}) {
			t.Errorf("over the limit: got %v", err)
		}
	}
}

func TestEncodingsAreInferred(t *testing.T) {
	for data, want := range map[string][2]string{
		"\ufeffa,b":                     {"a,b", ""},
		"\xff\xfea\x00,\x00b\x00":       {"a,b", ""},
		"Jos\xe9,M\xfcller":             {"José,Müller", "Windows-1252"},
		"\xc8\xe2\xe0\xed,\xe4\xee\xec": {"Иван,дом", "Windows-1251"},
	} {
		if got, page, err := Decode([]byte(data), ""); err != nil || [2]string{string(got), page} != want {
			t.Errorf("%q: got %q, %q, %v", data, got, page, err)
		}
	}
}

func TestAWorkbooksFormulasAndMergedCellsHaveValues(t *testing.T) {
	book := excelize.NewFile()
	err := errors.Join(book.SetSheetRow("Sheet1", "A1", &[]any{"north", 2}), book.SetCellFormula("Sheet1", "B2", "B1*3"), book.MergeCell("Sheet1", "A1", "A2"))
	data, writeErr := book.WriteToBuffer()
	if err != nil || writeErr != nil {
		t.Fatal(err, writeErr)
	}
	s, err := FromWorkbook(data.Bytes(), "", "", "", 1<<20)
	if err != nil {
		t.Fatal(err)
	}
	if got := cellsOf(s); !reflect.DeepEqual(got, [][]string{{"north", "2"}, {"north", "6"}}) {
		t.Errorf("got %q", got)
	}
}

func TestAFeatureIsARow(t *testing.T) {
	s, err := FromGeoJSON([]byte(`{"features": [{"geometry": {"type": "Point", "coordinates": [1, 2]}, "properties": {"name": "a"}}]}`), 1<<20)
	if err != nil {
		t.Fatal(err)
	}
	if got := cellsOf(s); !reflect.DeepEqual(got, [][]string{{"geometry", "name"}, {"POINT (1 2)", "a"}}) {
		t.Errorf("got %q", got)
	}
}
