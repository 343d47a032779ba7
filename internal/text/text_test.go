package text

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"
	"unicode/utf8"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

// awkward draws names from characters that have a special meaning to terminals, spreadsheets, CSV or this package's own
// escapes.
func awkward() *rapid.Generator[string] {
	pieces := rapid.SliceOfN(rapid.SampledFrom([]string{
		"a", "=", "'", `"`, " ", "\n", "\r", "\x1b[2J", "+", "-", "@", "\t", ",", `\`, "é", "王", "\x00", "\x7f", "\u009b", "\u202e", "\u2028",
		"\u00a0", "\u200b", "\ufeff", "\uffff", "_x000D_", "_x", `\x5f`, `" a"`,
	}), 0, 5)
	return rapid.Custom(func(t *rapid.T) string {
		name := strings.Join(pieces.Draw(t, "pieces"), "")
		if rapid.IntRange(0, 4).Draw(t, "already quoted") == 4 {
			return InCell(name)
		}
		return name
	})
}

var terminalActsOn = regexp.MustCompile(`[\x00-\x1f\x7f-\x9f\x{2028}-\x{202e}\x{2066}-\x{2069}]`)

func TestANameStaysTextInATerminal(t *testing.T) {
	quoted := 0
	oracle.Check(t, 2000, func(t *rapid.T) {
		name := awkward().Draw(t, "name") + rapid.SampledFrom([]string{"", "\x9b"}).Draw(t, "a byte that is not UTF-8")
		in := &problem.Instance{Unit: name, Question: problem.Question{LeastRadius: true}}
		result := &problem.Result{
			Objective: new(1.0), Hint: name, Essential: []string{name}, Assignment: &problem.Assignment{},
			Changes: &problem.Changes{Joined: []string{name}, Left: []string{name}},
		}
		for _, shown := range slices.Concat(
			[]string{Safe(name), List([]string{name, name, name}, 2), Verdict(in, result), Advice(result), Difference([]string{name}, []string{name + "2"})},
			Findings(in, result), Shortages(&problem.Shortage{Tasks: []string{name}, Performers: []string{name}}),
		) {
			if terminalActsOn.MatchString(shown) || !utf8.ValidString(shown) {
				t.Fatalf("a terminal would act on %q", shown)
			}
		}
		if Safe(name) != name {
			quoted++
			if back, err := strconv.Unquote(Safe(name)); err != nil || back != name || !terminalActsOn.MatchString(name) && utf8.ValidString(name) {
				t.Fatalf("%q is shown as %s", name, Safe(name))
			}
		}
	})
	if quoted < 200 || quoted > 1800 {
		t.Errorf("%d of 2000 names were quoted", quoted)
	}
}

func TestANameIsNoFormulaInCSVAndReadsBack(t *testing.T) {
	formula, guarded := regexp.MustCompile(`^ *[-=+@\t\r\n]`), 0
	oracle.Check(t, 3000, func(t *rapid.T) {
		name := awkward().Draw(t, "name")
		var file strings.Builder
		err := WriteCSV(&file, [][]string{{InCell(name), name}})
		row, readErr := csv.NewReader(strings.NewReader(file.String())).Read()
		if err := errors.Join(err, readErr); err != nil {
			t.Fatal(err)
		}
		if slices.ContainsFunc(row, formula.MatchString) {
			t.Fatalf("a spreadsheet would evaluate one of %q", row)
		}
		if back := FromCell(Unguard(strings.TrimSpace(row[0]))); back != name {
			t.Fatalf("%q is written as %q, and reads back as %q", name, row[0], back)
		}
		if row[0] != InCell(name) {
			guarded++
		}
	})
	if guarded < 100 {
		t.Errorf("only %d cells got an apostrophe", guarded)
	}
}

func TestACellHoldsNothingThatAWorkbookWouldChange(t *testing.T) {
	changes := regexp.MustCompile(`[\x00-\x08\x0b-\x1f\x{fffe}\x{ffff}]|_x[0-9a-fA-F]{4}_`)
	oracle.Check(t, 2000, func(t *rapid.T) {
		if name := awkward().Draw(t, "name"); changes.MatchString(InWorkbook(name)) || FromCell(InWorkbook(name)) != name {
			t.Fatalf("%q is written as %q", name, InWorkbook(name))
		}
	})
	for _, name := range []string{"Ann", "O'Neil, Pat", `6" pipe`, "two\nlines", "box_x", strings.Repeat("王", 32767)} {
		if InWorkbook(name) != name {
			t.Errorf("the ordinary name %.20q was changed", name)
		}
	}
	long := strings.Repeat("😀", 20_000)
	if a, b := InWorkbook(long+"a"), InWorkbook(long+"b"); a == b || len(utf16.Encode([]rune(a))) > 32767 {
		t.Error("names that are too long for a cell must be cut, and stay different")
	}
}

func TestAbridgingShortensOnlyLongValuesAndKeepsTheCause(t *testing.T) {
	short := fmt.Errorf("no task %q: %w", `a "b"`, io.EOF)
	long := Abridged(fmt.Errorf("%q is not %q: %w", strings.Repeat("é", 201), "b", io.EOF))
	if Abridged(short).Error() != short.Error() || long.Error() != `"`+strings.Repeat("é", 50)+`..." is not "b": EOF` || !errors.Is(long, io.EOF) {
		t.Error(Abridged(short), long)
	}
}

func TestWording(t *testing.T) {
	known := slices.Values([]string{"cost", "capacity", "copies"})
	for _, c := range [][2]string{
		{Suggest("Capcity", known), ` (did you mean "capacity"?)`},
		{Suggest("zebra", known), ""},
		{List([]string{"a", "b", "c"}, 3), "a, b and c"},
		{List([]string{"a", "b", "c", "d"}, 2), "a, b and 2 more"},
		{Percent(0.29), "29%"},
		{Percent(0.999999), "99.99%"},
		{Done(problem.Figures{Weight: 1e14, Undone: 1}), "99.99% of the work"},
		{Distance(1234.5678, "m"), "1234.6 m"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
