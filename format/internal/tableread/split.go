package tableread

import (
	"cmp"
	"fmt"
	"iter"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/shape"
	"github.com/muster/muster/format/internal/suspect"
	"github.com/muster/muster/format/internal/table"
)

// This file divides a cell into the names that it lists.

const bracketsNote = "lists in brackets"

var (
	listItem    = regexp.MustCompile(`\s*(?:np\.\w+\()?(?:'((?:[^'\\]|\\.)*)'|"((?:[^"\\]|\\.)*)"|(-?\d+(?:\.\d+)?)(?:[\s)]*(?:,|$))|([^,]+))\)?\s*,?`)
	bareNumbers = regexp.MustCompile(`^[\d\s.-]+$`)
)

// splitBracketed returns the items of a list such as ['a', 'b'], c("a", "b") or [1 2].
func splitBracketed(cell string) iter.Seq[string] {
	if match := shape.BracketedList.FindStringSubmatch(cell); match != nil {
		cell = strings.Join(match[1:], "")
	}
	if bareNumbers.MatchString(cell) {
		return strings.FieldsSeq(cell)
	}
	var items []string
	for _, match := range listItem.FindAllStringSubmatch(cell, -1) {
		item := strings.Join(match[1:], "")
		if unescaped, err := strconv.Unquote(`"` + strings.ReplaceAll(item, `\'`, "'") + `"`); err == nil {
			item = unescaped
		}
		items = append(items, item)
	}
	return slices.Values(items)
}

// splitter returns a function that divides a cell of the column into the names of tasks.
func splitter(t *table.Table, column int, isSpread bool) func(string) iter.Seq[string] {
	switch {
	case shape.HoldsBracketedLists(t, column):
		t.Note(bracketsNote)
		return splitBracketed
	case isSpread && t.Separator == "":
		t.Note("a task in each cell from there on")
		return strings.Lines
	}
	separator := cmp.Or(t.Separator, listSeparator(t, column))
	t.Note("split at %q", separator)
	lineEnds := strings.NewReplacer("\r", separator, "\n", separator)
	return func(cell string) iter.Seq[string] { return strings.SplitSeq(lineEnds.Replace(cell), separator) }
}

// listSeparator works out what separates the tasks in a list, from the whole column. Since names may hold spaces, a space
// counts as the separator only if some word begins one cell and stands later in another.
func listSeparator(t *table.Table, column int) string {
	if t.Separator != "" {
		return ""
	}
	var spaced error
	found, first, later, shuffled := map[string]int{}, map[string]bool{}, map[string]bool{}, false
	for row := range t.Sheet.Rows {
		cell := row.Cell(column)
		if row.Number <= t.Header.Number {
			continue
		}
		for _, separator := range []string{";", "|", ",", "\n"} {
			if strings.Contains(cell, separator) || separator == "\n" && len(row.Cells) > len(t.Header.Cells) {
				found[separator] = cmp.Or(found[separator], row.Number)
			}
		}
		for k, word := range strings.Fields(cell) {
			if k > 0 && spaced == nil {
				spaced = fmt.Errorf(`%s: is %q one task or several? Give --separator ";" if one, or --separator " " if several`, t.Sheet.Place(row.Number, column), input.Excerpt(cell))
			}
			if len(found) == 0 {
				first[word], later[word] = first[word] || k == 0, later[word] || k > 0
				shuffled = shuffled || first[word] && later[word]
			}
		}
	}
	switch {
	case found[";"] > 0 && found[","] > 0:
		t.Fail(fmt.Errorf(`%s has a comma, and row %d a semicolon; use one of them throughout, or give --separator ";" if commas are part of names`,
			t.Sheet.Place(found[","], column), found[";"]))
	case found[";"] > 0:
	case found["|"] > 0:
		return "|"
	case found[","] > 0:
		return ","
	case len(found) == 0 && shuffled:
		return " "
	case len(found) == 0:
		t.Fail(spaced)
	}
	return ";"
}

// refined returns a splitter that also divides each name as --split says. Without that flag it looks in the sample of the given
// columns for names that join or span others. It divides those if they can hardly be names, and either way states its assumption.
// kind says what the names are, such as "task".
func refined(t *table.Table, kind string, columns []int, split func(string) iter.Seq[string]) func(string) iter.Seq[string] {
	by := slices.DeleteFunc(slices.Clone(t.Split), func(joiner string) bool { return joiner == "none" })
	if len(t.Split) == 0 && t.Err == nil && (!t.Sheet.Frame || !slices.Contains(t.Notes, bracketsNote)) {
		by = findJoiner(t, kind, columns, split)
	}
	for _, joiner := range by {
		coarser := split
		split = func(cell string) iter.Seq[string] {
			return func(yield func(string) bool) {
				for name := range coarser(cell) {
					for piece := range pieces(t, strings.TrimSpace(name), strings.TrimSpace(joiner)) {
						if t.Err != nil || !yield(piece) {
							return
						}
					}
				}
			}
		}
	}
	return split
}

func findJoiner(t *table.Table, kind string, columns []int, split func(string) iter.Seq[string]) (by []string) {
	const mostNames = 500
	var names []string
	hasLists := false
	for _, column := range columns {
		for _, cell := range t.SampleCells(column) {
			count := 0
			for name := range split(cell) {
				if count++; count > mostNames || len(names) == mostNames {
					break
				} else if name = strings.TrimSpace(name); !slices.Contains(names, name) && len(name) < 1000 && !celltext.NoTasks.Has(strings.ToLower(name)) {
					names = append(names, name)
				}
			}
			hasLists = hasLists || count > 1
		}
	}
	joined, found := suspect.FindJoined(names)
	switch example, flag := input.Header(joined.Example), "--split "+input.ListArgument(joined.By); {
	case !found || t.Separator != "" && joined.By != suspect.Ranges && !joined.Spans():
	case joined.Certain && (joined.By == suspect.Ranges || !hasLists):
		t.Assume("--split none", "%q could be one %s or several, and is taken for several. If that is right, %s says so.", example, kind, flag)
		return []string{joined.By}
	case joined.Spans():
		t.Assume("", "%q could be one %s or a range, and is taken for one. If it is a range, write out its names. If it is one name, --split none says so.", example, kind)
	default:
		t.Assume(flag, "%q could be one %s or several, and is taken for one. If that is right, --split none says so.", example, kind)
	}
	return nil
}

// pieces yields the names that one name joins by a mark or a word, or that it spans as a range.
func pieces(t *table.Table, name, joiner string) iter.Seq[string] {
	const mostSpanned = 20_000_000 // a few bytes of ranges must not fill the memory
	if joiner != suspect.Ranges {
		return slices.Values(suspect.Split(name, joiner))
	}
	r, isRange := suspect.ParseRange(name)
	if !isRange {
		return slices.Values([]string{name})
	}
	if t.Spanned += r.To - r.From; t.Spanned > mostSpanned {
		t.Fail(fmt.Errorf("with %q the ranges span over %d names, the most that are read; if it is one name, give --split none", input.Excerpt(name), mostSpanned))
	}
	t.Fail(t.CheckCounts(0, t.Spanned))
	return func(yield func(string) bool) {
		for k := r.From; k <= r.To && yield(fmt.Sprintf("%s%0*d", r.Prefix, r.Digits, k)); {
			k++
		}
	}
}
