package leader

import (
	"fmt"
	"testing"
	"time"

	"github.com/muster/muster/internal/protocol"
)

func TestACertificatesDemandFollowsItsPieces(t *testing.T) {
	now := time.Now()
	for _, c := range []struct{ posted, answered, threads, want int }{
		{1, 0, 0, 1}, {5, 0, 0, 5}, {1, 0, 1, 2}, {8, 0, 8, 16}, {8, 5, 8, 3}, {8, 8, 8, 1}, {200, 0, 200, 256},
	} {
		var all certifying
		for k := range c.posted {
			piece := protocol.Hash(fmt.Sprint(k))
			all.post("job", piece, now)
			if all.post("job", piece, now); k < c.answered {
				all.answered("job", piece)
			}
		}
		if got := all.demand(c.threads, now); got != c.want {
			t.Errorf("%+v: got %d", c, got)
		}
		if got := all.demand(c.threads, now.Add(2*protocol.PieceTimeout)); got != 0 || len(all.byJob) > 0 {
			t.Errorf("%+v: once its client has left it wants %d", c, got)
		}
	}
}
