package worker

import (
	"fmt"

	"github.com/muster/muster/internal/protocol"
)

// appetite is the memory that a job takes of a worker, in bytes: once, and again for each thread on it.
type memoryEstimate struct{ shared, each int64 }

// The bytes that each unit of a protocol.Size's Weight takes: to presolve the job, to hold the presolved job, and for
// each thread that searches it.
const toPrepare, toHold, toSearch = 40, 10, 12

// appetiteFor errs on the low side of what was measured, since a job that all decline wrongly would never run.
func estimateMemory(grant protocol.Grant) memoryEstimate {
	size := grant.Spec.Size
	if !grant.Kind().Searches() {
		return memoryEstimate{each: toPrepare * size.Weight()}
	}
	weight := float64(size.Weight()) * min(1, float64(grant.Pairs)/float64(max(size.Pairs, 1))) // what presolve has left
	return memoryEstimate{int64(toHold * weight), int64(toSearch * weight)}
}

func (a memoryEstimate) of(threads int) int64 {
	return min(int64(threads), 1)*a.shared + int64(threads)*a.each
}

// lackError says that a job does not fit in a worker's memory.
type memoryError struct {
	alone, total, limit int64 // what one thread on it needs, with the other threads' needs, and what there is
}

// forNow reports whether it would fit if the other threads were idle.
func (e memoryError) forNow() bool { return e.alone <= e.limit }

func (e memoryError) Error() string {
	if e.forNow() {
		return fmt.Sprintf("one more thread would take the worker to about %d MiB of memory, and it has %d MiB", e.total>>20, e.limit>>20)
	}
	return fmt.Sprintf("it needs about %d MiB of memory, and the worker has %d MiB; start a worker with more", e.alone>>20, e.limit>>20)
}
