package cells

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/enginetest"
	"github.com/muster/muster/bnb/internal/flow"
	"github.com/muster/muster/bnb/internal/lagrange"
	"github.com/muster/muster/bnb/internal/lower"
	"github.com/muster/muster/bnb/internal/model"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

// optimumOf tries every team of a model, except those that are already too dear or cannot do the work with all who are undecided.
func optimumOf(m *model.Model) int64 {
	best, team := int64(math.MaxInt64), flow.New(m)
	team.Become(func(int32) bool { return true })
	var decide func(i int32, cost int64)
	decide = func(i int32, cost int64) {
		switch {
		case cost >= best || !team.Fill():
		case i == m.M():
			best = cost
		default:
			team.Remove(i)
			decide(i+1, cost)
			team.Add(i)
			decide(i+1, cost+m.Cost[i])
		}
	}
	decide(0, 0)
	return best
}

// drawDivision draws any cells. Its prices are an ascent's, which give a tight bound, and half of the time are then scrambled.
func drawDivision(t *rapid.T, m *model.Model) *Division {
	ascent := lagrange.New(m)
	for range 100 {
		ascent.Step()
	}
	prices := slices.Clone(ascent.Prices())
	for j := 0; j < len(prices) && rapid.Bool().Draw(t, "scrambled"); j++ {
		prices[j] = rapid.Float64Range(0, 3).Draw(t, "factor") * (prices[j] + float64(m.CostUnit())/10)
	}
	d := Rounded(m, prices)
	count, each := rapid.Int32Range(1, 4).Draw(t, "cells"), model.NewLists(0, 0)
	for range m.M() {
		each.Items = append(each.Items, rapid.Int32Range(0, count-1).Draw(t, "cell"))
		each.Close()
	}
	d.Cells = each.Transpose(count)
	return d
}

func TestTheBoundOfAnyCellsAtAnyPricesLiesBetweenTheLagrangianAndTheOptimum(t *testing.T) {
	gained := 0
	oracle.Check(t, 1500, func(t *rapid.T) {
		c := enginetest.AllWork(t)
		d := drawDivision(t, c.Model)
		base, optimum := d.Base(c.Model), c.Optimum()/c.CostUnit()*d.Scale
		bound := base
		for k := range d.Cells.Len() {
			cell := d.Cell(c.Model, c.CostUnit(), k)
			if cell.M() > 18 { // with its stand-ins, too large to try every team
				return
			}
			gain := optimumOf(cell.Model) - cell.Lagrangian
			if bound += gain; gain < 0 {
				t.Fatalf("cell %d is %d below its Lagrangian bound", k, -gain)
			}
		}
		if !d.Fits(c.Model) || bound > optimum || d.Cells.Len() == 1 && bound != optimum {
			t.Fatalf("%+v gives the bound %d, and the optimum is %d", d, bound, optimum)
		}
		if bound > base && d.Cells.Len() > 1 {
			gained++
		}
	})
	if gained < 100 {
		t.Errorf("cells gained in only %d cases", gained)
	}
}

func TestADivisionThatWouldGiveAFalseBoundDoesNotFit(t *testing.T) {
	oracle.Check(t, 50, func(t *rapid.T) {
		m := enginetest.AllWork(t).Model
		for fault, spoil := range map[string]func(*Division){
			"a negative price":     func(d *Division) { d.Price[0] = -1 },
			"a huge price":         func(d *Division) { d.Price[0] = math.MaxInt64 / 2 },
			"a missing price":      func(d *Division) { d.Price = d.Price[1:] },
			"a stranger in a cell": func(d *Division) { d.Cells.Items[0] = m.M() },
			"a cell too many":      func(d *Division) { d.Cells.Items = append(d.Cells.Items, 0); d.Cells.Close() },
		} {
			d := drawDivision(t, m)
			if spoil(d); d.Fits(m) {
				t.Fatalf("a division with %s fits", fault)
			}
		}
	})
}

func TestBisectionFindsCompactCellsOnAMapAndNoneInARandomMatrix(t *testing.T) {
	const count = 12
	sharedWorth := func(in *problem.Instance, err error) float64 {
		whole, _ := lower.Of(in)
		if err != nil {
			t.Fatal(err)
		}
		d := Rounded(whole.Model, slices.Repeat([]float64{0.1}, int(whole.N())))
		bisection := NewBisection(whole.Model, d.Price, count, rand.New(rand.NewPCG(1, 0)))
		for complete := false; !complete; {
			d.Cells, complete = bisection.Step()
		}
		for c := range d.Cells.Len() {
			if size := count * len(d.Cells.Of(c)); 2*size < int(whole.M()) || size > 2*int(whole.M()) {
				t.Errorf("cell %d has %d of %d performers", c, size/count, whole.M())
			}
		}
		if !d.Fits(whole.Model) || d.Cells.Len() != count {
			t.Errorf("the %d cells are not a partition into %d", d.Cells.Len(), count)
		}
		return d.SharedWorth(whole.Model)
	}
	// Twelve square cells of the unit square have borders of length 5, and a strip of twice the radius along those is a third of the area.
	shape := problem.Shape{Performers: 3000, Tasks: 3000}
	if onMap, inMatrix := sharedWorth(shape.Points(0.035)), sharedWorth(shape.Matrix(0.004)); onMap > 0.4 || inMatrix < 0.9 {
		t.Errorf("%.2f of the map's tasks are shared, and %.2f of the matrix's", onMap, inMatrix)
	}
}
