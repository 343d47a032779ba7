package benchmark

import (
	"bytes"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/format/internal/accept"
	"github.com/muster/muster/format/internal/builder"
	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/problem"
)

// endWords are the headers of the two columns that hold an edge's ends.
var endWords = heading.WordsOf("source target from to src dst u v node vertex start end origin destination head tail id fromnodeid tonodeid")

// parseEdgeList reads a line for each edge: the names of its ends, then any attributes.
func parseEdgeList(data []byte, options input.Options) (*problem.Instance, []string, error) {
	var s *sheet.Sheet
	var err error
	if sheet.IsWorkbook(data) {
		s, err = sheet.FromWorkbook(data, options.Sheet, "edges", options.Hidden, options.ByteLimit())
	} else {
		s = edgeSheet(data)
	}
	if err != nil {
		return nil, nil, err
	}
	t := table.New(s, options, "")
	if table.TakeSample(t); len(t.Sample) == 0 {
		t.Fail(errors.New("the list has no edges"))
		return nil, nil, t.Failure()
	}
	ends, first := edgeEnds(t), t.Sample[0]
	in, names, edges, attributes := &problem.Instance{}, builder.Names{}, 0, t.Sheet.Note != ""
	value := edgeValue(t, ends)
	filter := accept.NewFilter(t, t.Header.Cell(value))
	for row := range t.Body {
		var at [2]int
		for k, column := range ends {
			if row.Cell(column) == "" {
				t.FailAt(row, column, "an edge has one vertex; give it two, or the same one twice if it has no neighbour")
			}
			var isNew bool
			if at[k], isNew = names.Number(t, row, column, "vertex", row.Cell(column)); isNew {
				in.Tasks = append(in.Tasks, problem.Task{Name: names.Spellings[at[k]]})
				in.Performers = append(in.Performers, problem.Performer{Name: names.Spellings[at[k]], Tasks: []int{at[k]}})
			}
		}
		if filled := row.Filled(); t.Header.Number == 0 && filled != first.Filled() && max(filled, first.Filled()) > 3 && !strings.Contains(strings.Join(row.Cells, ""), "=") {
			t.FailAt(row, 0, "the lines differ in length, as in a list of neighbours; write one edge a line")
		}
		if can, _ := filter.Rate(row, value); can || value == table.NoColumn {
			join(in, at[0], at[1])
		}
		edges, attributes = edges+1, attributes || row.Filled() > 2 && value == table.NoColumn
	}
	if value != table.NoColumn {
		filter.Finish()
	}
	vertices, _ := strconv.Atoi(first.Cell(0))
	switch isInDoubt := t.Header.Number == 0 && !options.NoHeader && edges > 1; {
	case isInDoubt && first.Cell(first.Filled()-1) == strconv.Itoa(edges-1) && vertices >= len(in.Tasks)-2 && (vertices >= len(in.Tasks) || isAlone(in)):
		t.FailAt(first, 0, "this line may count the vertices and edges. If it does, write \"p edge\" before it; if it is an edge, give --no-header")
	case isInDoubt && t.Sheet.Separator != ' ' && isAlone(in) && !celltext.LooksNumeric(first.Cell(0)):
		t.FailAt(first, 0, "is this row a header or an edge? Give --no-header if it is an edge; if not, head the columns source and target")
	case edges == 0:
		t.Fail(errors.New("the list has no edges"))
	}
	if t.Failure() != nil {
		return nil, nil, t.Failure()
	}
	if attributes {
		t.Note(attributesNote)
	}
	in.Assumptions = slices.Concat(s.Assumptions, t.Assumptions)
	in, err = newWords(nil).finish(in)
	return in, t.Notes, err
}

// edgeValue returns the column whose values --accept judges: the one that --columns names, or else the only one after the ends.
// Without --accept, every edge counts and the result is NoColumn.
func edgeValue(t *table.Table, ends []int) int {
	first, after := t.Sample[0], slices.Max(ends)+1
	switch {
	case len(t.Accept) == 0:
	case t.Columns["value"] != "" && t.Find("value") != table.NoColumn:
		return t.Take("value")
	case first.Cell(after) == "":
		t.AssumeIdle("--accept", "the edges have no values")
	case first.Cell(after+1) == "":
		return after
	default:
		t.Assume("--columns value=HEADER", "--accept changes nothing, because the edges have several attributes.")
	}
	return table.NoColumn
}

// isAlone reports whether the two ends of the first edge have no other edge, which suggests that the first line is a header.
func isAlone(in *problem.Instance) bool {
	return len(in.Performers) > 1 && len(in.Performers[0].Tasks) == 2 && len(in.Performers[1].Tasks) == 2
}

// edgeSheet returns the cells of a list of edges, without its comments and without attributes in braces.
func edgeSheet(data []byte) *sheet.Sheet {
	var kept strings.Builder
	var note string
	kept.Grow(len(data))
	if !bytes.Contains(data, []byte("\n")) {
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	for line := range bytes.Lines(data) {
		line, _, braces := bytes.Cut(bytes.TrimSpace(line), []byte("{"))
		if line, _, _ = bytes.Cut(line, []byte(" # ")); !input.StartsComment(line) && !bytes.HasPrefix(line, []byte("%")) {
			if kept.Write(bytes.TrimSpace(bytes.TrimSuffix(line, []byte(`,"`)))); braces {
				note = attributesNote
			}
		}
		kept.WriteByte('\n')
	}
	content := kept.String()
	s := sheet.FromWords(content)
	if first, _, _ := strings.Cut(strings.TrimSpace(content), "\n"); strings.ContainsAny(first, ",;|\t") {
		s = sheet.FromText(content)
	}
	s.Note = note
	return s
}

// edgeEnds sets the table's header if the first row is one, and returns the columns of an edge's two ends.
func edgeEnds(t *table.Table) []int {
	first := t.Sample[0]
	if !slices.ContainsFunc(t.Sample, func(row sheet.Row) bool { return row.Cell(0) != "e" || row.Filled() < 3 }) { // DIMACS without its "p" line
		return []int{1, 2}
	}
	var named []int
	for column, cell := range first.Cells {
		if endWords.Has(heading.Stem(cell)) && heading.Key(cell) != "id" && (heading.Stem(cell) == heading.Key(cell) || len(t.Sample) < 2 || heading.Stem(t.Sample[1].Cell(column)) != heading.Stem(cell)) ||
			len(heading.Words(cell)) > 1 && endWords.Has(heading.Words(cell)[0]) && heading.Stem(cell) == heading.Key(cell) {
			named = append(named, column)
		}
	}
	isUnlike := func(column int) bool {
		return !celltext.LooksNumeric(first.Cell(column)) && len(t.Sample) > 1 && !slices.ContainsFunc(t.Sample[1:], func(row sheet.Row) bool { return !celltext.LooksNumeric(row.Cell(column)) })
	}
	recurs := slices.ContainsFunc(t.Sample[1:], func(row sheet.Row) bool { return len(named) > 1 && slices.Contains(row.Cells, first.Cell(named[0])) })
	if t.NoHeader || (len(named) < 2 || recurs) && !isUnlike(0) && !isUnlike(1) && !isUnlike(2) {
		return []int{0, 1}
	}
	if t.Header = first; len(named) < 2 {
		named = []int{0, 1}
		if first.Cell(0) == "" {
			named = []int{1, 2}
		}
	}
	t.Note("ends from %s", input.Quoted([]string{first.Cell(named[0]), first.Cell(named[1])}, 2))
	return named[:2]
}
