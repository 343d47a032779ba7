// Package cuts finds and keeps the rows of the LP. Every cut is derived in integers, and floating point only chooses which cuts
// to derive. No cut uses the limits on the team, so a cut holds for every team that does the work.
package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/muster/muster/bnb/internal/lp"
	"github.com/muster/muster/bnb/internal/model"
)

// Point is a solution of the LP.
type Point struct {
	Y       []float64
	Support []int32 // the performers whose Y is above 0
	Count   []int32 // by performer: the upper bound of Y, which is the size of its kind
}

// fraction returns y[i] divided by its upper bound.
func (p *Point) fraction(i int32) float64 { return p.Y[i] / float64(p.Count[i]) }

// distance returns how far y[i] is from its nearer bound.
func (p *Point) distance(i int32) float64 { return least(p.Y[i], float64(p.Count[i])-p.Y[i]) }

// tolerance is the least violation that counts, as a share of a row's largest weight.
const tolerance = 1e-5

// Pool holds rows outside the LP, which takes them when they are violated. The rows that the pool was made with are permanent. A
// cut added later is dropped once it has gone unused for a while.
type Pool struct {
	Work int64

	entries   []entry
	columns   [][]term  // by performer, so that a scan visits only the support
	slack     []float64 // by entry, at the point of the last call of Violated
	permanent int       // how many entries, from the first, are never dropped
	now       int64
	violated  []ranked
}

type entry struct {
	*lp.Row
	largest, length float64 // the largest absolute weight, and the Euclidean norm of the weights
	lastUsed        int64
}

type term struct {
	entry  int32
	weight float64
}

type ranked struct {
	row      *lp.Row
	efficacy float64 // distance from the point to the row
}

// NewPool returns a pool with, in this order: the Hall row of each task alone, the limits, and the Hall row of all tasks
// together. The Hall rows are (9) and (10) of the paper that docs/paper.md describes.
func NewPool(m *model.Model) *Pool {
	var rows []*lp.Row
	row := newSum(m.M())
	for j := range m.N() {
		row.setHall(m, []int32{j})
		rows = append(rows, row.row())
	}
	for _, l := range m.Limits {
		if limit := limitRow(l); limit.IsLimit() {
			rows = append(rows, limit)
		}
	}
	row.reset()
	for i := range m.M() {
		row.add(i, m.Capacity[i])
	}
	for _, need := range m.Need {
		row.need += need
	}
	return PoolOf(m.M(), append(rows, row.row()))
}

// limitRow returns a limit as a row. It negates both sides to get the form >=, and divides them by the greatest common divisor of
// the Spend.
func limitRow(l model.Limit) *lp.Row {
	var divisor int64
	for _, spend := range l.Spend {
		divisor = model.GCD(divisor, spend)
	}
	row := &lp.Row{Need: -float64(l.Most / max(divisor, 1))}
	for i, spend := range l.Spend {
		if spend > 0 {
			row.Performers, row.Weights = append(row.Performers, int32(i)), append(row.Weights, -float64(spend/divisor))
		}
	}
	return row
}

// PoolOf returns a pool for the given number of performers, in which the given rows are permanent.
func PoolOf(performers int32, rows []*lp.Row) *Pool {
	p := &Pool{columns: make([][]term, performers), permanent: len(rows)}
	for _, row := range rows {
		p.Add(row)
	}
	return p
}

// Add puts a row into the pool.
func (p *Pool) Add(row *lp.Row) {
	e := entry{Row: row, lastUsed: p.now}
	for k, weight := range row.Weights {
		e.largest, e.length = max(e.largest, math.Abs(weight)), e.length+weight*weight
		i := row.Performers[k]
		p.columns[i] = append(p.columns[i], term{int32(len(p.entries)), weight})
	}
	e.length = math.Sqrt(e.length)
	p.entries, p.slack = append(p.entries, e), append(p.slack, math.Inf(1))
	p.Work += 4 * int64(len(row.Weights))
}

// Violated appends to rows the pool's rows that cut off the point by more than the distance depth. If there are more than most of
// those, it takes the deepest. All the violated rows count as used.
func (p *Pool) Violated(rows []*lp.Row, point *Point, most int, depth float64) []*lp.Row {
	slack := p.slack
	clear(slack)
	for _, i := range point.Support {
		y := point.Y[i]
		for _, t := range p.columns[i] {
			slack[t.entry] += t.weight * y
		}
		p.Work += int64(len(p.columns[i]))
	}
	p.violated = p.violated[:0]
	for k := range p.entries {
		e := &p.entries[k]
		if slack[k] -= e.Need; slack[k] < -tolerance*e.largest && slack[k] < -depth*e.length {
			e.lastUsed, p.violated = p.now, append(p.violated, ranked{e.Row, -slack[k] / e.length})
		}
	}
	p.Work += int64(3*len(p.entries) + 20*len(p.violated))
	return appendBest(rows, p.violated, most)
}

// KeepTight counts as used each cut that was tight at the point of the last call of Violated.
func (p *Pool) KeepTight() {
	for k := p.permanent; k < len(p.entries); k++ {
		if e := &p.entries[k]; p.slack[k] < tolerance*e.largest {
			e.lastUsed = p.now
		}
	}
}

func appendBest(rows []*lp.Row, candidates []ranked, most int) []*lp.Row {
	if len(candidates) > most {
		slices.SortFunc(candidates, func(a, b ranked) int { return cmp.Compare(b.efficacy, a.efficacy) })
	}
	for _, c := range candidates[:min(most, len(candidates))] {
		rows = append(rows, c.row)
	}
	return rows
}

// Tick advances the pool's clock, and now and then drops the cuts that were not used for lifetime ticks.
func (p *Pool) Tick(lifetime int64) {
	if p.now++; p.now%(lifetime/4+1) == 0 {
		p.DropIdle(lifetime)
	}
}

// Rows returns the pool's first count rows, or all if it has fewer.
func (p *Pool) Rows(count int32) (rows []*lp.Row) {
	for _, e := range p.entries[:min(int(count), len(p.entries))] {
		rows = append(rows, e.Row)
	}
	return rows
}

// Cuts returns the rows that are not permanent.
func (p *Pool) Cuts() (rows []*lp.Row) {
	for _, e := range p.entries[p.permanent:] {
		rows = append(rows, e.Row)
	}
	return rows
}

// DropIdle drops the cuts whose last use was more than the given number of ticks ago.
func (p *Pool) DropIdle(ticks int64) {
	stale := func(e entry) bool { return e.lastUsed < p.now-ticks }
	if !slices.ContainsFunc(p.entries[p.permanent:], stale) {
		return
	}
	for i, column := range p.columns {
		first, _ := slices.BinarySearchFunc(column, p.permanent, func(t term, k int) int { return int(t.entry) - k })
		p.columns[i] = column[:first]
	}
	kept := slices.DeleteFunc(p.entries[p.permanent:], stale)
	p.entries, p.slack = p.entries[:p.permanent], p.slack[:p.permanent]
	for _, e := range kept {
		p.Add(e.Row) // kept shares its array with p.entries, but Add overwrites only entries already read
		p.entries[len(p.entries)-1].lastUsed = e.lastUsed
	}
}
