package benchmark

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/problem"
)

var dimacsKinds = []string{"edge", "edges", "col", "sp", "td", "tw"}

func isMatrixMarket(word []byte) bool {
	return strings.Contains(strings.ToLower(input.Excerpt(word)), "%matrixmarket")
}

// graph returns the instance of a graph without edges. Each vertex is a task, and also a performer that can do itself and
// its neighbours, so that a team is a dominating set.
func graph(vertices int) *problem.Instance {
	in := numbered(vertices, vertices)
	for v := range vertices {
		in.Performers[v].Tasks = []int{v}
	}
	return in
}

// join adds an edge, which lets each of its ends do the other.
func join(in *problem.Instance, u, v int) {
	in.Performers[u].Tasks = append(in.Performers[u].Tasks, v)
	in.Performers[v].Tasks = append(in.Performers[v].Tasks, u)
}

// ParseGraph reads a graph as Matrix Market, PACE, DIMACS or a list of edges, whichever its first lines show. It also
// returns notes for the summary.
func ParseGraph(data []byte, options input.Options) (in *problem.Instance, notes []string, err error) {
	switch kind := problemKind(newWords(data)); {
	case isMatrixMarket(FirstWord(data)):
		in, notes, err = parseMatrixMarket(data, options)
	case kind == "ds":
		in, err = ParsePACE(data)
	case slices.Contains(dimacsKinds, kind):
		in, notes, err = parseDIMACS(data)
	default:
		return parseEdgeList(data, options)
	}
	if err == nil && len(options.Accept) > 0 {
		var log input.Log
		log.AssumeIdle("--accept", "only a plain list of edges can be filtered by their values")
		in.Assumptions = log.Assumptions
	}
	return in, notes, err
}

// parseDIMACS reads "p edge VERTICES EDGES", then lines "e U V", and "n V COST" for the vertices that have one. It skips
// the lines that describe a drawing. Some files list each edge in both directions and count it once.
func parseDIMACS(data []byte) (in *problem.Instance, notes []string, err error) {
	w := newWords(data)
	problemKind(w)
	in = graph(w.number("the number of vertices", 0, w.mostItems()))
	vertex := func() int { return w.number("a vertex", 1, len(in.Tasks)) - 1 }
	var weighted, priced bool
	declared, edges := w.number("the number of edges", 0, len(data)), 0
	var afterDeclared words
	for w.err == nil {
		skipComments(w)
		ahead := *w
		kind := string(ahead.next())
		switch kind {
		case "d", "v", "x":
			*w = ahead
			w.skipLine()
			continue
		case "n":
			*w = ahead
			if v, cost := vertex(), w.cost(); w.err == nil {
				in.Performers[v].Cost, priced = cost, true
			}
			continue
		}
		if edges >= declared && kind != "e" && kind != "a" {
			break
		} else if edges == declared {
			afterDeclared = *w
		}
		if edges++; kind == "e" || kind == "a" {
			*w = ahead
		}
		if u, v := vertex(), vertex(); w.err == nil {
			join(in, u, v)
		}
		weighted = weighted || w.lineGoesOn()
		w.skipLine()
	}
	if edges > declared && w.err == nil && distinctEdges(in) != declared {
		*w = afterDeclared // so that finish refuses what follows
	}
	if priced {
		notes = append(notes, "costs from the 'n' lines")
	}
	if weighted {
		notes = append(notes, attributesNote)
	}
	in, err = w.finish(in)
	return in, notes, err
}

// distinctEdges counts a graph's edges, without repeats and loops.
func distinctEdges(in *problem.Instance) (count int) {
	for _, p := range in.Performers {
		count += len(slices.Compact(slices.Sorted(slices.Values(p.Tasks)))) - 1
	}
	return count / 2
}

const attributesNote = "the edges' attributes not used"

// parseMatrixMarket reads a square sparse matrix, whose entries other than 0 are the edges.
func parseMatrixMarket(data []byte, options input.Options) (in *problem.Instance, notes []string, err error) {
	w := newWords(data)
	w.next()
	w.skipLine()
	banner := strings.ToLower(string(data[w.start:w.end]))
	if !strings.Contains(banner, "coordinate") {
		w.fail("only Matrix Market's coordinate form is read; save the matrix as a sparse one")
	} else if strings.Contains(banner, "general") && options.Format != input.Edges {
		w.fail("this matrix is not marked symmetric; if it is a graph, whose edges count both ways, give --format edges")
	}
	skipRemarks := func() {
		for ahead := *w; bytes.HasPrefix(ahead.next(), []byte("%")); *w = ahead {
			ahead.skipLine()
		}
	}
	skipRemarks()
	in = graph(w.number("the number of rows", 0, w.mostItems()))
	if columns := w.number("the number of columns", 0, w.mostItems()); columns != len(in.Tasks) {
		w.fail("the matrix has %d rows and %d columns, so it is not a graph; give it as a table of pairs", len(in.Tasks), columns)
	}
	for entries := w.number("the number of entries", 0, len(data)); entries > 0 && w.err == nil; entries-- {
		skipRemarks()
		u, v := w.number("a row", 1, len(in.Tasks))-1, w.number("a column", 1, len(in.Tasks))-1
		isEdge := !w.lineGoesOn()
		for w.lineGoesOn() {
			value, err := strconv.ParseFloat(string(w.next()), 64)
			if isEdge = isEdge || value != 0; err != nil {
				w.fail("an entry's value is not a number; correct it")
			}
		}
		if isEdge && w.err == nil {
			join(in, u, v)
		}
	}
	if skipRemarks(); !strings.Contains(banner, "pattern") {
		notes = []string{"every entry but 0 is an edge"}
	}
	in, err = w.finish(in)
	return in, notes, err
}
