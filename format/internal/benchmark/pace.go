package benchmark

import (
	"bytes"

	"github.com/muster/muster/problem"
)

// ParsePACE reads a dominating-set graph ("p ds VERTICES EDGES", then an edge a line) or a hitting-set
// file ("p hs PERFORMERS TASKS", then one line of performers for each task).
func ParsePACE(data []byte) (*problem.Instance, error) {
	w := newWords(data)
	skipComments(w)
	p, kind := string(w.expect(`the "p" line`)), string(w.expect(`"ds" or "hs"`))
	if p != "p" || kind != "ds" && kind != "hs" {
		w.fail(`expected the header "p ds VERTICES EDGES" or "p hs PERFORMERS TASKS"`)
	}
	vertices := w.number("the number of vertices", 0, w.mostItems())
	lines := w.number("the number of lines that follow", 0, len(data))
	in, readLine := numbered(lines, vertices), readHyperedge
	if kind == "ds" {
		in, readLine = graph(vertices), readEdge
	}
	for line := 0; line < lines && w.err == nil; line++ {
		skipComments(w)
		readLine(w, in, line)
	}
	skipComments(w)
	return w.finish(in)
}

// readEdge lets each end of an edge do the other.
func readEdge(w *words, in *problem.Instance, _ int) {
	u := w.number("a vertex", 1, len(in.Performers)) - 1
	hasSecond := w.lineGoesOn()
	if !hasSecond {
		w.fail("an edge has one vertex; give it two")
	}
	v := w.number("a vertex", 1, len(in.Performers)) - 1
	if w.lineGoesOn() {
		w.fail("an edge has over two vertices; give it two")
	}
	if w.err == nil {
		join(in, u, v)
	}
}

// readHyperedge reads a line that lists the performers of one task.
func readHyperedge(w *words, in *problem.Instance, task int) {
	for more := true; more; more = w.lineGoesOn() {
		i := w.number("a vertex", 1, len(in.Performers)) - 1
		if w.err != nil {
			return
		}
		in.Performers[i].Tasks = append(in.Performers[i].Tasks, task)
	}
}

// skipComments passes the lines that start with a "c".
func skipComments(w *words) {
	for ahead := *w; bytes.HasPrefix(ahead.next(), []byte("c")); *w = ahead {
		ahead.skipLine()
	}
}
