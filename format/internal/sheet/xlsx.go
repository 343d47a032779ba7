package sheet

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// These limit a workbook, since its sheet is held in memory whole, with each row up to its last value.
const (
	mostWorkbookBytes = 256 << 20
	mostWorkbookCells = 20_000_000
)

// FromWorkbook returns the named sheet of an XLSX file, or else its first visible one that is not empty.
// If prefer is set and there is a sheet of that name, it comes first. hidden is the value of --hidden.
func FromWorkbook(data []byte, name, prefer, hidden string, limit int64) (s *Sheet, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("the workbook is damaged: %v", fault)
		}
	}()
	limit = min(limit, mostWorkbookBytes)
	files, err := openWorkbookFiles(data, limit)
	if err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if err != nil {
		return nil, fmt.Errorf("the workbook cannot be opened (%w); save it again as .xlsx", err)
	}
	defer book.Close()
	names := book.GetSheetList()
	candidates := slices.DeleteFunc(slices.Clone(names), func(n string) bool { visible, _ := book.GetSheetVisible(n); return !visible })
	if k := slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(Trim(n), cmp.Or(name, prefer)) }); k >= 0 {
		candidates = names[k : k+1]
	} else if name != "" {
		return nil, fmt.Errorf("the workbook has no sheet %q; its sheets are %s", name, text.List(names, 20))
	}
	for _, candidate := range candidates {
		rows, assumptions, err := readGrid(book, files, candidate, hidden)
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", candidate, err)
		}
		if slices.ContainsFunc(rows, func(r Row) bool { return r.Filled() > 1 }) {
			if s = (&Sheet{Rows: filledRows(rows), Assumptions: assumptions}); len(names) > 1 {
				s.Note = fmt.Sprintf("sheet %q of %d", candidate, len(names))
			}
			return s, nil
		}
	}
	return nil, errors.New("the workbook has no table; is it an .xlsx file, and is --sheet right?")
}

// readGrid returns a sheet's rows, with both the text that each cell shows, which excelize works out, and the number that it
// stores. It asks excelize about single cells only for formulas, since each such call goes through all merged ranges.
func readGrid(book *excelize.File, files *workbookFiles, name, hidden string) ([]Row, []problem.Assumption, error) {
	stored, err := files.scan(files.sheets[name])
	if err != nil {
		return nil, nil, err
	}
	shown, err := book.GetRows(name)
	if err != nil {
		return nil, nil, err
	}
	rows := make([]Row, max(len(shown), stored.rows))
	for r := range rows {
		if rows[r].Number = r + 1; r < len(shown) {
			rows[r].Cells = shown[r]
		}
	}
	assumptions, err := calculate(book, files, name, stored, rows)
	if err != nil {
		return nil, nil, err
	}
	for _, cell := range stored.values {
		row := &rows[cell.row]
		row.Cells = put(row.Cells, cell.column, Trim(cmp.Or(row.Cell(cell.column), cell.value))) // a format may hide the value
		if number, err := strconv.ParseFloat(cell.value, 64); err == nil && !cell.isText {
			row.Exact = put(row.Exact, cell.column, strconv.FormatFloat(number, 'g', 15, 64)) // a spreadsheet's own precision
		}
	}
	for r, row := range rows {
		for len(row.Cells) > 0 && row.Cells[len(row.Cells)-1] == "" {
			row.Cells = row.Cells[:len(row.Cells)-1]
		}
		rows[r] = row
	}
	for _, merge := range stored.merges {
		spread(rows, merge)
	}
	return rows, append(assumptions, applyHidden(rows, stored, hidden)...), nil
}

// spread gives each cell of a merged range its value, unless the range is a title that has its row to itself.
func spread(rows []Row, merge image.Rectangle) {
	if merge.Min.Y >= len(rows) {
		return
	}
	top := rows[merge.Min.Y]
	if first := slices.IndexFunc(top.Cells, func(cell string) bool { return cell != "" }); first == len(top.Cells)-1 {
		return
	}
	cell, exact := top.Cell(merge.Min.X), top.ExactCell(merge.Min.X)
	for r := merge.Min.Y; r < min(merge.Max.Y, len(rows)); r++ {
		for c := merge.Min.X; c < merge.Max.X; c++ {
			rows[r].Cells, rows[r].Exact = put(rows[r].Cells, c, cell), put(rows[r].Exact, c, exact)
		}
	}
}
