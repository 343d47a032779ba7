package sheet

import "fmt"

// Transposed returns the sheet's columns as rows, leaving out the rows before the given one. Messages still name each cell
// by its position in the file.
func (s *Sheet) Transposed(from int) *Sheet {
	const mostTransposed = 200_000_000
	result, width := &Sheet{Separator: s.Separator, Note: s.Note, Assumptions: s.Assumptions, Frame: s.Frame, transposed: true, Rows: filledRows(nil)}, 0
	for row := range s.Rows {
		if width = max(width, len(row.Cells)); row.Number*width > mostTransposed || row.Number > mostCells {
			s.Err = fmt.Errorf("the sheet has over %d cells or %d rows, too many to transpose; give it as pairs", mostTransposed, mostCells)
			break
		}
	}
	if result.Err = s.Err; s.Err != nil {
		return result
	}
	shown, exact := make([]sparse, width), make([]sparse, width)
	for row := range s.Rows {
		for c := 0; c < len(row.Cells) && row.Number >= from; c++ {
			shown[c].add(row.Number-1, row.Cells[c])
			exact[c].add(row.Number-1, row.ExactCell(c))
		}
	}
	result.Rows = func(yield func(Row) bool) {
		var row Row
		for c := range shown {
			if row = (Row{c + 1, shown[c].spread(row.Cells), exact[c].spread(row.Exact)}); len(row.Cells) > 0 && !yield(row) {
				return
			}
		}
	}
	return result
}

// sparse is a column without its empty cells, so that memory follows the file's size and not its rectangle.
type sparse struct {
	places []int32
	cells  []string
}

func (s *sparse) add(at int, cell string) {
	if cell != "" {
		s.places, s.cells = append(s.places, int32(at)), append(s.cells, cell)
	}
}

func (s *sparse) spread(reused []string) []string {
	cells := reused[:0]
	for k, at := range s.places {
		cells = put(cells, int(at), s.cells[k])
	}
	return cells
}
