package benchmark

import (
	"errors"
	"fmt"
	"reflect"

	"github.com/muster/muster/problem"
)

// ParseORLib reads OR-Library's scp layout: the numbers of tasks and of performers, each performer's cost, and then for each
// task a count and that many performers.
func ParseORLib(data []byte) (*problem.Instance, error) {
	w, in := orlibHeader(data)
	for i := 0; i < len(in.Performers) && w.err == nil; i++ {
		in.Performers[i].Cost = w.cost()
	}
	for j := 0; j < len(in.Tasks) && w.err == nil; j++ {
		for range w.number("the count of a task's performers", 0, len(in.Performers)) {
			if i := w.number("a performer", 1, len(in.Performers)) - 1; w.err == nil {
				in.Performers[i].Tasks = append(in.Performers[i].Tasks, j)
			}
		}
	}
	return w.finish(in)
}

// ParseRail reads OR-Library's rail layout: the numbers of tasks and of performers, and then for each performer its cost, a
// count and that many tasks.
func ParseRail(data []byte) (*problem.Instance, error) {
	w, in := orlibHeader(data)
	for i := 0; i < len(in.Performers) && w.err == nil; i++ {
		p := &in.Performers[i]
		p.Cost = w.cost()
		for range w.number("the count of a performer's tasks", 0, len(in.Tasks)) {
			p.Tasks = append(p.Tasks, w.number("a task", 1, len(in.Tasks))-1)
		}
	}
	return w.finish(in)
}

func orlibHeader(data []byte) (*words, *problem.Instance) {
	w := newWords(data)
	tasks := w.number("the number of tasks", 0, w.mostItems())
	performers := w.number("the number of performers", 0, w.mostItems())
	return w, numbered(tasks, performers)
}

// ParseEitherORLib tries both OR-Library layouts, since they start alike. It refuses a file that they read differently.
func ParseEitherORLib(data []byte) (*problem.Instance, error) {
	scp, scpErr := ParseORLib(data)
	rail, railErr := ParseRail(data)
	switch {
	case scpErr == nil && railErr == nil && !reflect.DeepEqual(scp, rail):
		return nil, errors.New("the file reads as both OR-Library layouts; choose with --format orlib or --format orlib-rail")
	case scpErr == nil:
		return scp, nil
	case railErr == nil:
		return rail, nil
	case scpErr.Error() == railErr.Error():
		return nil, scpErr
	}
	return nil, fmt.Errorf("the file fits neither OR-Library layout\n  as orlib: %w\n  as orlib-rail: %w", scpErr, railErr)
}
