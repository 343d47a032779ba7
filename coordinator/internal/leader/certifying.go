package leader

import (
	"maps"
	"sync"
	"time"

	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/protocol"
)

// certifying tracks the certificates that clients are making, for the scaling signal. It knows them only by the pieces that
// clients post, and forgets whatever has not been posted for protocol.PieceTimeout. The zero value is ready.
type certifying struct {
	mu    sync.Mutex
	byJob map[string]*openPieces
}

// openPieces are the pieces of one certificate that wait for a worker or are being proved.
type openPieces struct {
	posted   map[protocol.Hash]time.Time // by piece: when a client last posted it
	lastPost time.Time                   // of any piece, answered ones included
}

// post notes that a client wants a piece proved.
func (c *certifying) post(job string, piece protocol.Hash, now time.Time) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.byJob == nil {
		c.byJob = map[string]*openPieces{}
	}
	if c.byJob[job] == nil {
		c.byJob[job] = &openPieces{posted: map[protocol.Hash]time.Time{}}
	}
	c.byJob[job].posted[piece], c.byJob[job].lastPost = now, now
}

// answered notes that a client has a piece's fragment, or its failure.
func (c *certifying) answered(job string, piece protocol.Hash) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if open := c.byJob[job]; open != nil {
		delete(open.posted, piece)
	}
}

// demand returns how many threads the certificates can use, in a cluster that has so many.
//
// A certificate wants a thread for each open piece, and one while its client is between two pieces. But a client posts only
// as many pieces as the cluster has threads, and keeps the others back. So a certificate that fills every thread asks for
// twice as many, and the cluster grows until the client has no pieces left to fill it with.
func (c *certifying) demand(threads int, now time.Time) (wanted int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	isStale := func(posted time.Time) bool { return now.Sub(posted) > protocol.PieceTimeout }
	maps.DeleteFunc(c.byJob, func(_ string, open *openPieces) bool { return isStale(open.lastPost) })
	for _, open := range c.byJob {
		maps.DeleteFunc(open.posted, func(_ protocol.Hash, posted time.Time) bool { return isStale(posted) })
		pieces := len(open.posted)
		if pieces >= threads {
			pieces = max(pieces, 2*threads)
		}
		wanted += min(max(pieces, 1), api.MostPieces)
	}
	return wanted
}
