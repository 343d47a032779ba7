package show

import (
	"fmt"
	"math"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/decimal"
)

// Meter shows how far a certificate has come, every second until it is stopped.
type Meter struct {
	display *Display
	timer   *time.Timer // nil once stopped
	closed  float64
	size    int64
}

// Certifying returns the meter of a certificate that is to prove a bound.
func (d *Display) Certifying(bound float64) *Meter {
	d.mu.Lock()
	defer d.mu.Unlock()
	m, start := &Meter{display: d}, time.Now()
	m.timer = time.AfterFunc(time.Second, func() {
		d.mu.Lock()
		defer d.mu.Unlock()
		if elapsed := time.Since(start); m.timer != nil {
			d.put(bnb.Progress{Elapsed: elapsed}, fmt.Sprintf("certifying bound %s  closed %.1f%%  %s  %s",
				decimal.String(bound), math.Floor(1000*m.closed)/10, Bytes(m.size), elapsed.Round(time.Second)))
			m.timer.Reset(time.Second)
		}
	})
	return m
}

// Set updates the finished share of the proof's search trees, from 0 to 1, and the proof's size in bytes.
func (m *Meter) Set(closed float64, size int64) {
	m.display.mu.Lock()
	defer m.display.mu.Unlock()
	m.closed, m.size = closed, size
}

// Stop removes the meter.
func (m *Meter) Stop() {
	m.display.mu.Lock()
	m.timer.Stop()
	m.timer = nil
	m.display.mu.Unlock()
	m.display.Clear()
}

// Bytes returns a size as "3.2 KiB" or "41.0 MiB".
func Bytes(size int64) string {
	if size < 1<<20 {
		return fmt.Sprintf("%.1f KiB", float64(size)/(1<<10))
	}
	return fmt.Sprintf("%.1f MiB", float64(size)/(1<<20))
}
