package sheet

import (
	"fmt"

	"github.com/xuri/excelize/v2"

	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// calculate works out the formulas that have no saved value, and adds their values to the grid.
//
// It also works out those whose saved value is only a placeholder. Libraries that cannot calculate, such as the one under pandas,
// save 0 for every formula and ask for a calculation on opening. A placeholder that cannot be worked out stays 0, as an assumption,
// since its column may not be used.
func calculate(book *excelize.File, files *workbookFiles, name string, stored *grid, rows []Row) ([]problem.Assumption, error) {
	if stored.calculated || !files.uncalculated {
		stored.zeros = nil
	}
	if len(stored.unsaved)+len(stored.zeros) == 0 {
		return nil, nil
	}
	tooLarge := files.allowCalculation(len(stored.unsaved) + len(stored.zeros))
	valueOf := func(cell storedCell) (value, reference string, err error) {
		reference, _ = excelize.CoordinatesToCellName(cell.column+1, cell.row+1)
		if err = tooLarge; err == nil {
			value, err = book.CalcCellValue(name, reference, excelize.Options{RawCellValue: true})
		}
		return value, reference, err
	}
	for _, cell := range stored.unsaved {
		value, reference, err := valueOf(cell)
		if tooLarge != nil {
			return nil, tooLarge
		} else if err != nil {
			return nil, fmt.Errorf("cell %s: its formula has no saved value and cannot be worked out (%w); open the workbook and save it", reference, err)
		}
		cell.value = value
		stored.values = append(stored.values, cell)
	}
	var failed []string
	for _, k := range stored.zeros {
		cell := &stored.values[k]
		if value, reference, err := valueOf(*cell); err != nil {
			failed = append(failed, reference)
		} else if value != cell.value {
			cell.value, rows[cell.row].Cells = value, put(rows[cell.row].Cells, cell.column, "")
		}
	}
	if failed == nil {
		return nil, nil
	}
	return []problem.Assumption{{Text: fmt.Sprintf("The formula in %s was never calculated and cannot be worked out, so it is read as 0. Open the workbook and save it.", text.List(failed, 3))}}, nil
}
