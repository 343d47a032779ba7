package leader

import (
	"cmp"
	"slices"
	"sync"
	"time"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/api"
)

// damper follows demand up at once, and down only once it has stayed lower for a while or is gone.
type damper struct {
	mu      sync.Mutex
	highest [30]int // in each of the last seconds
	second  int64
}

func (d *damper) due(now time.Time) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return now.Unix() != d.second
}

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

// Scale returns the workers wanted, each of so many threads, or if that is 0 like those that there are.
// The demand of jobs rests on the ledger alone, so a new leader that has not yet heard from any worker gives no false 0.
// Certificates count from the moment that their clients reach the new leader.
func (t *Term) Scale(threadsEach int) api.Scale {
	demand := t.certifying.demand(t.workers.threads(), time.Now())
	t.Read(func(l *ledger.Ledger) { demand += l.Demand() })
	threadsEach = cmp.Or(threadsEach, t.workers.threads()/max(len(t.workers.heartbeats()), 1), 1)
	return api.Scale{DesiredWorkers: (t.demand.damp(demand, time.Now()) + threadsEach - 1) / threadsEach}
}
