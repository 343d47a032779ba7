package worker

import (
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/muster/muster/internal/protocol"
)

// declines maps the IDs of the jobs that a thread refuses to the time until which it does. The thread names these jobs in every
// sync, so no leader need remember them.
type declines map[string]time.Time

// current returns the jobs that are still declined, and forgets the others.
func (d declines) current() []string {
	maps.DeleteFunc(d, func(_ string, until time.Time) bool { return time.Now().After(until) })
	return slices.Sorted(maps.Keys(d))
}

// add declines a job if the error is this worker's own trouble, too little memory or a stalled link, and reports whether it is.
// Any other error is the job's fault.
func (d declines) add(job string, err error) bool {
	lack, lacks := errors.AsType[memoryError](err)
	switch {
	case lacks && !lack.forNow():
		d[job] = time.Now().Add(10 * time.Minute)
	case lacks || errors.Is(err, protocol.ErrStalled):
		d[job] = time.Now().Add(10 * time.Second)
	default:
		return false
	}
	return true
}
