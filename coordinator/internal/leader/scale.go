package leader

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/api"
)

// damper smooths the demand for threads. It follows a rise at once, and a fall only once the demand has stayed lower for 30 s
// or has dropped to 0.
type damper struct {
	mu      sync.Mutex
	highest [30]int // in each of the last seconds
	second  int64
}

// due reports whether the present second has no sample yet.
func (d *damper) due(now time.Time) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return now.Unix() != d.second
}

// damp records a sample of the demand, and returns the smoothed demand.
func (d *damper) damp(demand int, now time.Time) int {
	d.mu.Lock()
	defer d.mu.Unlock()
	window := int64(len(d.highest))
	for second := max(d.second, now.Unix()-window) + 1; second <= now.Unix(); second++ {
		d.highest[second%window] = 0
	}
	if d.second = now.Unix(); demand == 0 {
		clear(d.highest[:])
	}
	d.highest[d.second%window] = max(d.highest[d.second%window], demand)
	return slices.Max(d.highest[:])
}

// Scale returns how many workers the cluster can use, if each has threadsEach threads. With 0, each has as many as the present
// workers have on average.
//
// The demand of jobs rests on the ledger alone, so a new leader that has not yet heard from any worker gives no false 0.
// Certificates count from the moment that their clients reach the new leader.
func (t *Term) Scale(threadsEach int) api.Scale {
	demand := t.certifying.demand(t.workers.threads(), time.Now())
	t.Read(func(l *ledger.Ledger) { demand += l.Demand() })
	threadsEach = cmp.Or(threadsEach, t.workers.threads()/max(len(t.workers.heartbeats()), 1), 1)
	return api.Scale{DesiredWorkers: (t.demand.damp(demand, time.Now()) + threadsEach - 1) / threadsEach}
}
