package worker

import (
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/muster/muster/internal/protocol"
)

// declines are the jobs that a thread does not want, and until when. It names them in every sync, so no leader need
// remember them.
type declines map[string]time.Time

func (d declines) current() []string {
	maps.DeleteFunc(d, func(_ string, until time.Time) bool { return time.Now().After(until) })
	return slices.Sorted(maps.Keys(d))
}

// add declines a job, if the error is this worker's trouble and not the job's. It reports whether it is.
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
