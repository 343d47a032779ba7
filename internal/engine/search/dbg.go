package search

import "fmt"

var (
	last  string
	Trace func(string)
)

func dbg(f string, a ...any) {
	if Trace != nil {
		Trace(fmt.Sprintf(f, a...))
	}
}
