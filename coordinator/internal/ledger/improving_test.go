package ledger

import (
	"fmt"
	"testing"
	"time"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// outOfReach returns a running job whose one part can use so many searchers, and whose gap last narrowed at the given time.
func outOfReach(id string, crew int, running, lastGain time.Duration) *Job {
	book := &tree.Book{Parts: []tree.Part{{Best: tree.Team{Cost: 1000}, Crew: crew}}, Leases: []tree.Lease{{ID: 1}}}
	return &Job{
		Submit: Submit{ID: id}, State: Running, Running: running, Served: running, Holds: []Hold{{Lease: protocol.Lease{Fence: 1}}},
		Search: Search{Book: book, Presolved: protocol.Blob{"p"}}, History: tree.History{{Millis: lastGain.Milliseconds()}},
	}
}

func TestALargeJobAsksForThreadsWhileItsGapNarrows(t *testing.T) {
	for _, c := range []struct {
		crew              int
		running, lastGain time.Duration
		want              int
	}{
		{100, 10 * time.Second, 9 * time.Second, 1},
		{100, time.Minute, 50 * time.Second, 16},
		{100, time.Hour, 50 * time.Minute, 100},
		{2, time.Hour, 50 * time.Minute, 2},
		{100, 2 * time.Hour, time.Hour, 25},
		{100, 8 * time.Hour, time.Hour, 1},
	} {
		if got := outOfReach("job", c.crew, c.running, c.lastGain).demand(time.Time{}); got != c.want {
			t.Errorf("%+v asks for %d threads", c, got)
		}
	}
}

func TestSpareThreadsFollowTheCrewsOfTheHighestPriority(t *testing.T) {
	l, count := New(), map[string]int{}
	l.queue = []*Job{outOfReach("small", 10, 0, 0), outOfReach("provable", 0, 0, 0), outOfReach("large", 30, 0, 0), outOfReach("later", 99, 0, 0)}
	l.queue[3].Priority = -1
	for k := range 1000 {
		count[l.Grant(protocol.Holder{Worker: fmt.Sprint(k)}, 1000).Job]++
	}
	if count["small"]+count["large"] != 1000 || count["small"] < 200 || count["small"] > 300 {
		t.Errorf("the threads go to %v", count)
	}
}
