package ledger

import (
	"fmt"
	"testing"

	"github.com/muster/muster/internal/protocol"
)

func TestTheDispatcherForgetsJobsThatNobodyHolds(t *testing.T) {
	var d Dispatcher
	busy, idle := protocol.Sync{Holder: protocol.Holder{Worker: "busy"}}, protocol.Sync{Holder: protocol.Holder{Worker: "idle"}}
	for k := range 100 {
		job := &Job{}
		job.ID = fmt.Sprint("job", k)
		d.Heard(idle, protocol.Grant{})
		d.Heard(busy, protocol.Grant{Job: job.ID, Lease: protocol.Lease{Fence: 1}, Presolved: protocol.Blob{"plan"}})
		if k%2 == 0 && len(d.Calls(&Ledger{queue: []*Job{job}})) == 0 { // a holder that was called has left its queue already
			t.Fatal("nobody was called")
		}
	}
	if d.Forget("busy"); len(d.busy) > 0 {
		t.Errorf("%d jobs are remembered", len(d.busy))
	}
}
