package sheet

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/muster/muster/internal/text"
)

// A workbook is held whole, at some twenty times its unpacked size, and as a rectangle of cells.
const (
	mostWorkbookBytes = 256 << 20
	mostWorkbookCells = 20_000_000
)

// FromWorkbook returns the named sheet of an XLSX file, or else its first visible one that is not empty.
// If prefer is set and there is a sheet of that name, it comes first.
func FromWorkbook(data []byte, name, prefer string, limit int64) (s *Sheet, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf("the workbook is damaged: %v", fault)
		}
	}()
	limit = min(limit, mostWorkbookBytes)
	if err := measure(data, limit); err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: limit, UnzipXMLSizeLimit: limit})
	if err != nil {
		return nil, fmt.Errorf("the workbook cannot be opened (%w); save it again as .xlsx", err)
	}
	defer book.Close()
	names := book.GetSheetList()
	candidates := slices.DeleteFunc(slices.Clone(names), func(n string) bool { visible, _ := book.GetSheetVisible(n); return !visible })
	if k := slices.IndexFunc(names, func(n string) bool { return strings.EqualFold(trim(n), cmp.Or(name, prefer)) }); k >= 0 {
		candidates = names[k : k+1]
	} else if name != "" {
		return nil, fmt.Errorf("the workbook has no sheet %q; its sheets are %s", name, text.List(names, 20))
	}
	for _, candidate := range candidates {
		rows, err := readGrid(book, candidate)
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", candidate, err)
		}
		if slices.ContainsFunc(rows, func(r Row) bool { return r.Filled() > 1 }) {
			if s = (&Sheet{Rows: filledRows(rows)}); len(names) > 1 {
				s.Note = fmt.Sprintf("sheet %q of %d", candidate, len(names))
			}
			return s, nil
		}
	}
	return nil, errors.New("the workbook has no table; is it an .xlsx file, and is --sheet right?")
}

var (
	cellReference = regexp.MustCompile(`<(?:\w+:)?(?:c|row)\s[^>]*?\br=["']([A-Za-z]*)(\d+)`)
	mergedRange   = regexp.MustCompile(`<(?:\w+:)?mergeCell\s[^>]*?\bref=["'][A-Za-z$]+[\d$]+:([A-Za-z]*)(\d+)`)
)

// measure refuses a workbook that would take too much memory, before the library allocates what it promises.
func measure(data []byte, limit int64) error {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return fmt.Errorf("the workbook is damaged or cut short: %w", err)
	}
	left := uint64(limit)
	for _, file := range archive.File {
		if file.UncompressedSize64 > left {
			return fmt.Errorf("the workbook unpacks to over %d MiB; save the sheet as CSV", limit>>20)
		}
		left -= file.UncompressedSize64 // the zip reader holds a file to it
	}
	for _, file := range archive.File {
		content, err := file.Open()
		if err != nil {
			continue // the library reports it, if the file matters
		}
		markup, _ := io.ReadAll(content)
		for _, pattern := range []*regexp.Regexp{cellReference, mergedRange} {
			if rows, columns := extent(markup, pattern); rows > excelize.TotalRows || rows*columns > mostWorkbookCells {
				return fmt.Errorf("a sheet spans %d rows and %d columns, over %d cells; delete what is stray, or save it as CSV", rows, columns, mostWorkbookCells)
			}
		}
	}
	return nil
}

func extent(markup []byte, pattern *regexp.Regexp) (rows, columns int) {
	for match := pattern.FindSubmatchIndex(markup); match != nil; match = pattern.FindSubmatchIndex(markup) {
		column, _ := excelize.ColumnNameToNumber(string(markup[match[2]:match[3]]))
		row, _ := strconv.Atoi(string(markup[match[4]:match[5]]))
		rows, columns, markup = max(rows, row), max(columns, column), markup[match[1]:]
	}
	return rows, columns
}

func readGrid(book *excelize.File, name string) ([]Row, error) {
	shown, shownErr := book.GetRows(name)
	stored, storedErr := book.GetRows(name, excelize.Options{RawCellValue: true})
	merges, mergeErr := book.GetMergeCells(name, true)
	if err := cmp.Or(shownErr, storedErr, mergeErr); err != nil {
		return nil, err
	}
	rows := make([]Row, len(stored))
	for r := range rows {
		rows[r].Number = r + 1
		for c, raw := range stored[r] {
			cell := raw
			if r < len(shown) && c < len(shown[r]) {
				cell = cmp.Or(shown[r][c], raw)
			}
			if err := readCell(book, name, &rows[r], c, cell, raw); err != nil {
				return nil, err
			}
		}
	}
	for _, merge := range merges {
		spread(rows, merge)
	}
	return rows, nil
}

// readCell works out a formula whose value the file does not hold.
func readCell(book *excelize.File, name string, row *Row, column int, cell, raw string) (err error) {
	reference, _ := excelize.CoordinatesToCellName(column+1, row.Number)
	if raw == "" {
		if formula, _ := book.GetCellFormula(name, reference); formula != "" {
			if raw, err = book.CalcCellValue(name, reference, excelize.Options{RawCellValue: true}); err != nil {
				return fmt.Errorf("cell %s: its formula has no saved value and cannot be worked out (%w); open the workbook and save it", reference, err)
			}
			cell = raw
		}
	}
	row.Cells = put(row.Cells, column, trim(cell))
	if number, err := strconv.ParseFloat(raw, 64); err == nil {
		if kind, _ := book.GetCellType(name, reference); kind != excelize.CellTypeSharedString && kind != excelize.CellTypeInlineString {
			row.Exact = put(row.Exact, column, strconv.FormatFloat(number, 'g', 15, 64)) // a spreadsheet's own precision
		}
	}
	return nil
}

// spread gives each cell of a merged range its value, unless the range is a title that has its row to itself.
func spread(rows []Row, merge excelize.MergeCell) {
	left, top, _ := excelize.CellNameToCoordinates(merge.GetStartAxis())
	right, bottom, _ := excelize.CellNameToCoordinates(merge.GetEndAxis())
	if top < 1 || top > len(rows) || rows[top-1].Filled() < 2 {
		return
	}
	cell, exact := rows[top-1].Cell(left-1), rows[top-1].ExactCell(left-1)
	for r := top - 1; r < min(bottom, len(rows)); r++ {
		for c := left - 1; c < right; c++ {
			rows[r].Cells, rows[r].Exact = put(rows[r].Cells, c, cell), put(rows[r].Exact, c, exact)
		}
	}
}
