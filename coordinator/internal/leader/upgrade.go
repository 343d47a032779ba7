package leader

import (
	"slices"
	"time"

	"github.com/muster/muster/coordinator/internal/ledger"
	"github.com/muster/muster/internal/access"
	"github.com/muster/muster/transport"
)

// errMixed refuses what would write a format that some coordinator may not read.
var errMixed = mixedError{}

type mixedError struct{}

func (mixedError) Error() string {
	return "this must wait until every coordinator is up and runs the same release"
}
func (mixedError) Unwrap() error { return transport.ErrRetry }

// raiseFormat commits the command that raises the ledger to the newest format, once every coordinator can read that format. A
// new cluster has no data to lose, and so does not wait for a coordinator that is down.
func (t *Term) raiseFormat() {
	var isNew bool
	t.Read(func(l *ledger.Ledger) { isNew = l.Now.IsZero() })
	for said := false; t.isMixed() && t.ctx.Err() == nil; said = true {
		behind := slices.DeleteFunc(t.Others(), func(address access.Address) bool {
			peer, err := t.Caller(address).Peer(t.ctx)
			return peer.Format >= ledger.Version || err != nil && isNew
		})
		if len(behind) == 0 && t.apply(ledger.Command{Version: ledger.Version}) == nil {
			return
		}
		if !said {
			t.Log.Warn("the search waits until these coordinators are up and run this release", "peers", behind)
		}
		t.sleep(250 * time.Millisecond)
	}
}

// isMixed reports whether the ledger is still written in an older format. Jobs are taken meanwhile, but not searched.
func (t *Term) isMixed() bool { return t.Format() < ledger.Version }

// writesFormat1 reports whether the ledger is still written in format 1, which cannot hold all that a job may ask for.
func (t *Term) writesFormat1() bool { return t.Format() == 1 }
