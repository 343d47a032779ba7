package report

import (
	"fmt"
	"strings"
)

// A browser slows with the number of elements, and hardly with that of folded text. So a page gives an element to each of
// its first rows and tasks, and folds the rest.
const (
	mostRows  = 300
	mostChips = 3000
)

// chips is a list of tasks.
type chips struct {
	Shown  []chip
	Folded int
	Rest   string // the folded ones, where the page is to hold them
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
