package lower

import (
	"math/big"
	"slices"

	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/decimal"
)

// addQuestion sets the model's terms for a question that lets work stay undone. With --cover the cost is minimised, and the undone
// weight is limited. With --max-team or --budget the undone weight is minimised, and the team is limited.
func (m *Whole) addQuestion() {
	in := m.Instance
	if !in.Weighs() {
		return
	}
	m.Weight, m.WeightPlaces, _ = decimal.ScaleEach(len(in.Tasks), func(j int) (float64, int) { return in.Tasks[j].Worth(), in.Tasks[j].Units() })
	if m.MinimisesUndone = in.Cover == nil; !m.MinimisesUndone {
		spared := new(big.Rat).Sub(big.NewRat(1, 1), decimal.Exact(*in.Cover))
		m.MostUndone = decimal.Floor(spared.Mul(spared, big.NewRat(m.TotalWeight(), 1)), 0)
		return
	}
	clear(m.Cost)
	m.limitTeam()
}

// limitTeam adds a limit for --max-team and one for --budget, where the instance has them.
func (m *Whole) limitTeam() {
	if most := m.Instance.MaxTeam; most != nil {
		m.addLimit(slices.Repeat([]int64{1}, int(m.M())), int64(*most))
	}
	if budget := m.Instance.Budget; budget != nil {
		m.addLimit(m.Prices, decimal.Floor(decimal.Exact(*budget), m.Places))
	}
}

// addLimit adds a limit, less what the required performers spend. Its Most is negative if they alone are over the limit.
func (m *Whole) addLimit(spend []int64, most int64) {
	l := model.Limit{Spend: slices.Clone(spend), Most: most}
	for i, required := range m.Required {
		if required {
			l.Spend[i], l.Most = 0, l.Most-spend[i]
		}
	}
	m.Limits = append(m.Limits, l)
}
