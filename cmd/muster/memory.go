package main

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// paceCollector makes Go collect after about 128 MiB of garbage, unless GOGC is set. By default Go waits until the garbage
// is as large as the live heap. A huge instance is mostly arrays without pointers, which cost little to collect, so that default
// would double its memory for nothing.
func paceCollector() {
	if os.Getenv("GOGC") != "" {
		return
	}
	const garbage, leastPercent, mostPercent = 128 << 20, 10, 400
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(min(mostPercent, max(leastPercent, 100*garbage/(1+live[0].Value.Uint64())))))
	runtime.AddCleanup(new(*int), func(struct{}) { paceCollector() }, struct{}{}) // again after the next collection
}

// limitMemory returns the bytes that the process may use: those given, or else its cgroup's limit or the machine's memory, or
// 0 if that is unknown. It also sets the garbage collector's soft limit to 90% of that, unless GOMEMLIMIT is set.
func limitMemory(given int64) int64 {
	if found, err := memlimit.ApplyFallback(memlimit.FromCgroup, memlimit.FromSystem)(); given == 0 && err == nil {
		given = int64(min(found, math.MaxInt64))
	}
	if given > 0 && os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(given / 10 * 9)
	}
	return given
}
