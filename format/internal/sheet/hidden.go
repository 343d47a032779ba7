package sheet

import (
	"fmt"
	"strconv"

	"github.com/xuri/excelize/v2"

	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// applyHidden deals with the hidden rows and columns that hold anything. If choice is "skip" it empties them, and otherwise they are
// read. Without a choice that is an assumption: a filter hides rows that still count, but people also hide those that no longer do.
func applyHidden(rows []Row, stored *grid, choice string) []problem.Assumption {
	var hidden []string
	for _, r := range stored.hiddenRows {
		if r >= 0 && r < len(rows) && rows[r].Filled() > 0 {
			if hidden = append(hidden, "row "+strconv.Itoa(r+1)); choice == "skip" {
				rows[r].Cells, rows[r].Exact = nil, nil
			}
		}
	}
	isHidden, isFilled := make([]bool, excelize.MaxColumns), make([]bool, excelize.MaxColumns)
	for _, span := range stored.hiddenColumns {
		for column := max(span[0], 0); column < min(span[1], len(isHidden)); column++ {
			isHidden[column] = true
		}
	}
	for r := 0; r < len(rows) && len(stored.hiddenColumns) > 0; r++ {
		for column, cell := range rows[r].Cells {
			if cell != "" && column < len(isHidden) && isHidden[column] {
				if isFilled[column] = true; choice == "skip" {
					rows[r].Cells[column], rows[r].Exact = "", put(rows[r].Exact, column, "")
				}
			}
		}
	}
	for column, filled := range isFilled {
		if filled {
			letters, _ := excelize.ColumnNumberToName(column + 1)
			hidden = append(hidden, "column "+letters)
		}
	}
	if hidden == nil || choice != "" {
		return nil
	}
	return []problem.Assumption{{
		Text:   fmt.Sprintf("What is hidden in the sheet is read like the rest: %s. If that is right, --hidden read says so.", text.List(hidden, 5)),
		Remedy: "--hidden skip",
	}}
}
