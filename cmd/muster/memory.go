package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector lets garbage grow to a fixed size, and not to that of the live heap, unless GOGC is set. A huge instance
// is mostly arrays without pointers, which cost little to collect, so Go's default would double its memory for nothing.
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
