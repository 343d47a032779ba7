package worker

import (
	"fmt"

	"github.com/muster/muster/internal/protocol"
)

// memoryEstimate is the bytes that a job takes in a worker: shared once, and each for every thread that is on it.
type memoryEstimate struct{ shared, each int64 }

// The bytes that each unit of a protocol.Size's Weight takes: to presolve the job, to hold the presolved job, and for
// each thread that searches it.
const toPrepare, toHold, toSearch = 40, 10, 12

// estimateMemory returns the memory that a grant's work needs. It errs on the low side of what was measured, since a job that
// all workers wrongly decline would never run.
func estimateMemory(grant protocol.Grant) memoryEstimate {
	size := grant.Spec.Size
	if !grant.Kind().Searches() {
		return memoryEstimate{each: toPrepare * size.Weight()}
	}
	weight := float64(size.Weight()) * min(1, float64(grant.Pairs)/float64(max(size.Pairs, 1))) // what presolve has left
	return memoryEstimate{int64(toHold * weight), int64(toSearch * weight)}
}

// of returns the bytes that the job takes with so many threads on it.
func (a memoryEstimate) of(threads int) int64 {
	return min(int64(threads), 1)*a.shared + int64(threads)*a.each
}

// memoryError says that a job does not fit in a worker's memory.
type memoryError struct {
	alone, total, limit int64 // bytes: for the job with one thread, for all the worker's threads if it joined, and available
}

// forNow reports whether the job would fit if the worker's other threads were idle.
func (e memoryError) forNow() bool { return e.alone <= e.limit }

func (e memoryError) Error() string {
	if e.forNow() {
		return fmt.Sprintf("one more thread would take the worker to about %d MiB of memory, and it has %d MiB", e.total>>20, e.limit>>20)
	}
	return fmt.Sprintf("it needs about %d MiB of memory, and the worker has %d MiB; start a worker with more", e.alone>>20, e.limit>>20)
}
