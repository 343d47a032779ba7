package cores

import (
	"cmp"
	"slices"

	"github.com/muster/muster/bnb/internal/sat"
)

// relaxCliques raises the bound without search. Two performers are neighbours if some task has just those two. In a clique of k
// neighbours at least k - 1 must be chosen, so the bound rises by k - 1, and their assumptions are replaced by the assumption
// that not all k are chosen. Resolution would take long to derive this. Cliques are grown greedily, from the performers with the
// fewest neighbours, and their performers are marked as taken.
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

// relaxDisjoint relaxes rows that share no performer, and returns them. A row lists the performers of one task, so it is a core
// that needs no search. Short rows go first, and among those the rows that overlap few others.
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
