package report

import (
	"fmt"
	"strings"
)

// A browser slows down with the number of elements on a page, but hardly with the amount of text in a closed <details>. So
// only the first mostRows members and mostChips tasks get elements of their own, and the rest is folded away as plain text.
const (
	mostRows  = 300
	mostChips = 3000
)

// chips is a list of tasks, each shown as a chip: a small label with the task's name and units.
type chips struct {
	Shown  []chip
	Folded int
	Rest   string // the tasks that get no chip, as plain text; only on a standalone page
}

type chip struct {
	Name  string
	Units int
}

func (c chip) String() string {
	if c.Units > 0 {
		return fmt.Sprintf("%s ×%d", c.Name, c.Units)
	}
	return c.Name
}

// newChips makes a chip for each of the first most tasks, and folds the rest.
func newChips(tasks []string, units map[string]int, most int, standalone bool) chips {
	c, rest := chips{Folded: max(0, len(tasks)-most)}, []string{}
	for k, task := range tasks {
		if k < most {
			c.Shown = append(c.Shown, chip{task, units[task]})
		} else if standalone {
			rest = append(rest, chip{task, units[task]}.String())
		}
	}
	c.Rest = strings.Join(rest, ", ")
	return c
}
