package show

import (
	"fmt"
	"math"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/decimal"
)

// Certifying shows how far a certificate has come towards the bound that it is to prove.
func (d *Display) Certifying(bound, wanted, closed float64, size int64, elapsed time.Duration) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.put(bnb.Progress{Objective: wanted, LowerBound: bound, Elapsed: elapsed},
		fmt.Sprintf("certifying %s  closed %.1f%%  %s  %s", decimal.String(wanted), math.Floor(1000*closed)/10, Bytes(size), elapsed.Round(time.Second)))
}

// Bytes returns a size as "3.2 KiB" or "41.0 MiB".
func Bytes(size int64) string {
	if size < 1<<20 {
		return fmt.Sprintf("%.1f KiB", float64(size)/(1<<10))
	}
	return fmt.Sprintf("%.1f MiB", float64(size)/(1<<20))
}
