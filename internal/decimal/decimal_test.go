package decimal_test

import (
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/oracle"
)

func TestFifteenDigitsSurviveAFloat(t *testing.T) {
	oracle.Check(t, 2000, func(t *rapid.T) {
		n, places := rapid.Int64Range(0, 1e15-1).Draw(t, "n"), rapid.IntRange(0, 18).Draw(t, "places")
		exact := func(n int64, places int) *big.Rat {
			return new(big.Rat).SetFrac(big.NewInt(n), new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(places)), nil))
		}
		x := decimal.Float(n, places)
		if decimal.Exact(x).Cmp(exact(n, places)) != 0 || decimal.Floor(decimal.Exact(x), places) != n {
			t.Fatalf("%d / 10^%d became %v", n, places, x)
		}
		if scaled, fewest, ok := decimal.Scale([]float64{x}); !ok || exact(scaled[0], fewest).Cmp(exact(n, places)) != 0 || fewest > 0 && scaled[0]%10 == 0 {
			t.Fatalf("%v is scaled to %v / 10^%d", x, scaled, fewest)
		}
	})
	if _, _, ok := decimal.Scale([]float64{1e14, 0.1}); ok {
		t.Error("a total of 16 digits was accepted")
	}
}
