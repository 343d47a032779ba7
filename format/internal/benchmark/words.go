// Package benchmark reads the formats in which research instances are published: OR-Library, PACE, and graphs as DIMACS,
// Matrix Market or a list of edges.
package benchmark

import (
	"slices"
	"strconv"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/number"
	"github.com/muster/muster/problem"
)

// words scans the words of a text, which white space separates. It keeps its first error, and then returns zeros.
type words struct {
	data       []byte
	start, end int // of the last word
	err        error
}

func newWords(data []byte) *words { return &words{data: data} }

func isBlank(b byte) bool { return b == ' ' || b == '\t' }

func isLineEnd(b byte) bool { return b == '\n' || b == '\r' }

// next returns the next word, or nil at the end.
func (w *words) next() []byte {
	at := w.end
	for at < len(w.data) && (isBlank(w.data[at]) || isLineEnd(w.data[at])) {
		at++
	}
	if at == len(w.data) {
		return nil
	}
	w.start = at
	for at < len(w.data) && !isBlank(w.data[at]) && !isLineEnd(w.data[at]) {
		at++
	}
	w.end = at
	return w.data[w.start:w.end]
}

// lineGoesOn reports whether another word follows on the current line.
func (w *words) lineGoesOn() bool {
	for _, b := range w.data[w.end:] {
		if !isBlank(b) {
			return !isLineEnd(b)
		}
	}
	return false
}

func (w *words) skipLine() {
	for w.end < len(w.data) && !isLineEnd(w.data[w.end]) {
		w.end++
	}
}

func (w *words) fail(format string, args ...any) {
	if w.err == nil {
		w.err = input.ErrorAt(w.data, w.start, format, args...)
	}
}

// expect returns the next word, which must exist.
func (w *words) expect(what string) []byte {
	if w.err != nil {
		return nil
	}
	word := w.next()
	if word == nil {
		w.fail("the file ends where %s should follow; it may have been cut short", what)
	}
	return word
}

// number reads a whole number from low to high.
func (w *words) number(what string, low, high int) int {
	word := w.expect(what)
	n, err := strconv.Atoi(string(word))
	if err != nil || n < low || n > high {
		w.fail("found %q where %s should be; use a whole number from %d to %d", input.Excerpt(word), what, low, high)
		return 0
	}
	return n
}

func (w *words) cost() *float64 {
	word := w.expect("a cost")
	cost, err := number.ParseCost(string(word))
	if err != nil {
		w.fail("the cost %q %v", input.Excerpt(word), err)
	}
	return &cost
}

// numbered returns an instance whose tasks and performers are named 1, 2, 3 and so on.
func numbered(tasks, performers int) *problem.Instance {
	in := &problem.Instance{Tasks: make([]problem.Task, tasks), Performers: make([]problem.Performer, performers)}
	for j := range in.Tasks {
		in.Tasks[j].Name = strconv.Itoa(j + 1)
	}
	for i := range in.Performers {
		in.Performers[i].Name = strconv.Itoa(i + 1)
	}
	return in
}

// finish returns the instance, with each performer's tasks sorted. It fails if the scan had an error or words are left over.
func (w *words) finish(in *problem.Instance) (*problem.Instance, error) {
	if w.err == nil {
		if word := w.next(); word != nil {
			w.fail("found %q after all that the header announces; correct the header", input.Excerpt(word))
		}
	}
	if w.err != nil {
		return nil, w.err
	}
	for i := range in.Performers {
		// These formats describe sets, so a pair given twice means nothing more.
		slices.Sort(in.Performers[i].Tasks)
		in.Performers[i].Tasks = slices.Compact(in.Performers[i].Tasks)
	}
	return in, nil
}

// mostItems returns the most tasks or performers that a header may declare. Memory for them is taken before any data is
// read, so the limit is the file's size, plus a million that the file may leave unmentioned.
func (w *words) mostItems() int { return len(w.data) + 1_000_000 }

// FirstWord returns the first run of bytes that are not white space, or nil if there is none.
func FirstWord(data []byte) []byte { return newWords(data).next() }
