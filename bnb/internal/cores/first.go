package cores

import (
	"cmp"
	"slices"

	"github.com/muster/muster/bnb/internal/sat"
)

// relaxCliques takes many cores at once. Where any two of k performers must have one chosen, k - 1 are, and the wish is
// that not all k are. Resolution would need long to see that. Cliques are grown greedily from those of fewest neighbours.
func (s *Search) relaxCliques(rows [][]int32, taken []bool) {
	neighbours := make([][]int32, len(s.chosen))
	for _, p := range rows {
		if len(p) == 2 {
			neighbours[p[0]], neighbours[p[1]] = append(neighbours[p[0]], p[1]), append(neighbours[p[1]], p[0])
		}
	}
	degree := make([]float64, len(s.chosen))
	var order []int32
	for i, list := range neighbours {
		if slices.Sort(list); len(list) > 0 {
			degree[i], order = float64(len(list))+s.rng.Float64(), append(order, int32(i))
		}
	}
	byDegree := func(a, b int32) int { return cmp.Compare(degree[a], degree[b]) }
	slices.SortFunc(order, byDegree)
	for _, first := range order {
		clique := []int32{first}
		candidates := slices.DeleteFunc(slices.Compact(slices.Clone(neighbours[first])), func(i int32) bool { return taken[i] || taken[first] })
		for len(candidates) > 0 {
			next := slices.MinFunc(candidates, byDegree)
			clique, s.solver.Work = append(clique, next), s.solver.Work+10*int64(len(candidates))
			candidates = slices.DeleteFunc(candidates, func(i int32) bool { _, found := slices.BinarySearch(neighbours[next], i); return !found })
		}
		if len(clique) < 3 {
			continue
		}
		all := s.solver.NewVariable()
		clause := []sat.Lit{all}
		for _, i := range clique {
			taken[i], clause = true, append(clause, s.chosen[i].Not())
		}
		s.solver.AddClause(clause...)
		s.assumptions, s.bound = append(s.assumptions, all.Not()), s.bound+int64(len(clique))-1
	}
}

// relaxDisjoint takes rows that share nobody as cores, with no search. Short rows go first, and those that rule out few others.
func (s *Search) relaxDisjoint(rows [][]int32, taken []bool) (groups [][]int32) {
	degree := make([]int, len(s.chosen))
	for _, row := range rows {
		for _, i := range row {
			degree[i]++
		}
	}
	const noise = 0.3
	order, crowding := s.rng.Perm(len(rows)), make([]float64, len(rows))
	for k, row := range rows {
		for _, i := range row {
			crowding[k] += float64(degree[i])
		}
		crowding[k] *= 1 + noise*s.rng.Float64()
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(len(rows[a])-len(rows[b]), cmp.Compare(crowding[a], crowding[b])) })
	for _, k := range order {
		if len(rows[k]) == 0 || slices.ContainsFunc(rows[k], func(i int32) bool { return taken[i] }) {
			continue
		}
		s.core = s.core[:0]
		for _, i := range rows[k] {
			taken[i], s.core = true, append(s.core, s.chosen[i].Not())
		}
		s.relax()
		groups = append(groups, rows[k])
	}
	return groups
}
