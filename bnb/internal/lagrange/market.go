package lagrange

import (
	"cmp"
	"iter"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
)

// market says what performers collect at given prices. Prices change little between calls, so it keeps each
// performer's last choice.
type market struct {
	*model.Model
	binds  []bool    // whether a performer must choose among its tasks
	ranked []int32   // by pair: each performer's tasks, dearest first at its last choice
	margin []float64 // the price of the last unit that a performer then took
	offers []offer
}

type offer struct {
	price float64
	task  int32
}

func newMarket(m *model.Model) market {
	k := market{Model: m, binds: make([]bool, m.M()), ranked: slices.Clone(m.Tasks.Items), margin: make([]float64, m.M())}
	for i := range m.M() {
		k.binds[i] = m.Capacity[i] < m.Offer(i)
	}
	return k
}

func (k *market) rankedBy(i int32) []int32 { return k.ranked[k.Tasks.Start[i]:k.Tasks.Start[i+1]] }

// ceiling returns no less than performer i's income, and exactly that if its capacity cannot bind. For any
// margin >= 0, income <= margin * capacity + the sum over its tasks of share * max(0, price - margin).
func (k *market) ceiling(i int32, price []float64) float64 {
	margin := k.margin[i]
	income := margin * float64(k.Capacity[i])
	for _, j := range k.Tasks.Of(i) {
		income += max(0, price[j]-margin) * float64(k.Share[j])
	}
	return income
}

// choose ranks performer i's tasks, and returns its income.
func (k *market) choose(i int32, price []float64) (income float64) {
	ranked := k.rankedBy(i)
	k.offers = k.offers[:0]
	for _, j := range ranked {
		k.offers = append(k.offers, offer{price[j], j})
	}
	sortDearest(k.offers, int(min(k.Capacity[i], int64(len(ranked)))))
	for x, o := range k.offers {
		ranked[x] = o.task
	}
	for j, units := range k.chosen(i) {
		income, k.margin[i] = income+price[j]*units, price[j]
	}
	return income
}

// sortDearest puts so many of the dearest offers first, in order. It inserts a few, since most are in place.
func sortDearest(offers []offer, count int) {
	const few = 200
	if count > few {
		slices.SortFunc(offers, func(a, b offer) int { return cmp.Compare(b.price, a.price) })
		return
	}
	for x, o := range offers {
		if x >= count {
			if count == 0 || o.price <= offers[count-1].price {
				continue
			}
			offers[x], x = offers[count-1], count-1
		}
		for ; x > 0 && offers[x-1].price < o.price; x-- {
			offers[x] = offers[x-1]
		}
		offers[x] = o
	}
}

// chosen yields the tasks of performer i's last choice, with the units that it takes.
func (k *market) chosen(i int32) iter.Seq2[int32, float64] {
	return func(yield func(int32, float64) bool) {
		room := k.Capacity[i]
		for _, j := range k.rankedBy(i) {
			units := min(room, k.Share[j])
			if room -= units; !yield(j, float64(units)) || room == 0 {
				return
			}
		}
	}
}
