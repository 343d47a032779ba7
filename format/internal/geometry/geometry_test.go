package geometry

import (
	"fmt"
	"math"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

func TestTheCentreOfARectangleIsItsMiddle(t *testing.T) {
	oracle.Check(t, 100, func(t *rapid.T) {
		x, y, side := rapid.IntRange(-80, 80).Draw(t, "x"), rapid.IntRange(-80, 80).Draw(t, "y"), rapid.IntRange(1, 9).Draw(t, "side")
		got, err := FromWKT(fmt.Sprintf("POLYGON ((%d %d, %d %[2]d, %[3]d %d, %[1]d %[4]d, %[1]d %[2]d))", x-side, y-1, x+side, y+1))
		if err != nil || !got.OfArea || math.Hypot(got.X-float64(x), got.Y-float64(y)) > 1e-9 {
			t.Fatalf("got %+v, %v", got, err)
		}
	})
}

func TestAnAreaMayCrossTheDateLine(t *testing.T) {
	if got, err := FromWKT("POLYGON ((178 0, -176 0, -176 2, 178 2, 178 0))"); err != nil || got != (Centre{-179, 1, true}) {
		t.Errorf("got %+v, %v", got, err)
	}
}
