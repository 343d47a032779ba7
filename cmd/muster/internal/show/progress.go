// Package show prints for people: a search as it goes, jobs, a cluster and bounds.
package show

import (
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/cmd/muster/internal/host"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/text"
)

// Display writes progress: one live line on a terminal, and a sparse log elsewhere.
// It reads no clock, but takes the time from each bnb.Progress. It may be used by several goroutines.
type Display struct {
	mu    sync.Mutex
	out   io.Writer
	width func() int // nil unless out is a terminal

	shown  *bnb.Progress // the last progress that was written
	length int           // of the live line
	// Nodes a second are measured since older. Every second, older becomes newer and newer the present, so the rate
	// is that of the last one to two seconds.
	older, newer bnb.Progress
}

// New returns a display on out.
func New(out io.Writer) *Display {
	d := &Display{out: out}
	if f, isFile := out.(*os.File); isFile && term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" {
		d.width = func() int {
			if width, _, _ := term.GetSize(int(f.Fd())); width > 0 {
				return width
			}
			return 80
		}
	}
	return d
}

// Show displays a search's progress.
func (d *Display) Show(p bnb.Progress) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if h, hosted := d.out.(*host.Host); hosted {
		h.Progress(p)
		return
	}
	if d.shown == nil {
		d.older, d.newer = p, p
	} else if p.Elapsed-d.newer.Elapsed >= time.Second {
		d.older, d.newer = d.newer, p
	}
	pace := float64(p.Nodes-d.older.Nodes) / max((p.Elapsed-d.older.Elapsed).Seconds(), 0.001)
	d.put(p, describe(p, pace))
}

// put overwrites the live line on a terminal. Elsewhere it adds the line to the log, if one is due.
func (d *Display) put(p bnb.Progress, line string) {
	switch {
	case d.width != nil:
		line = line[:min(len(line), d.width()-1)]
		fmt.Fprintf(d.out, "\r%-*s", min(d.length, d.width()-1), line)
		d.shown, d.length = &p, len(line)
	case d.due(p):
		fmt.Fprintln(d.out, line)
		d.shown = &p
	}
}

// due reports whether the log should get another line. Lines are at least a second and 2% of the elapsed time apart, and
// five times that if neither bound has moved. A night's run therefore leaves a few hundred lines.
func (d *Display) due(p bnb.Progress) bool {
	if d.shown == nil {
		return true
	}
	pause := max(time.Second, p.Elapsed/50)
	if p.Objective == d.shown.Objective && p.LowerBound == d.shown.LowerBound {
		pause *= 5
	}
	return p.Elapsed-d.shown.Elapsed >= pause
}

// Note writes a line of its own.
func (d *Display) Note(format string, args ...any) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.erase()
	fmt.Fprintf(d.out, format+"\n", args...)
}

// Line is Note for text that is already formatted.
func (d *Display) Line(text string) { d.Note("%s", text) }

// Clear removes the live line and forgets the search.
func (d *Display) Clear() {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.erase()
	d.shown = nil
}

func (d *Display) erase() {
	if d.length > 0 {
		fmt.Fprintf(d.out, "\r%s\r", strings.Repeat(" ", d.length))
		d.length = 0
	}
}

// describe returns the line for a search's progress. The pace is in nodes a second.
func describe(p bnb.Progress, pace float64) string {
	elapsed := fmt.Sprintf("%.1fs", p.Elapsed.Seconds())
	if p.Elapsed >= time.Minute {
		elapsed = p.Elapsed.Round(time.Second).String()
	}
	// The closed share is rounded down, so that an unfinished search never shows 100% closed.
	doing := fmt.Sprintf("closed %.1f%%  %.0f nodes/s", math.Floor(1000*p.Explored)/10, pace)
	if p.Activity != "" {
		doing, elapsed = closing(p.GapPerMinute), elapsed+"  "+text.Safe(p.Activity) // last, since a narrow terminal cuts the line
	}
	return fmt.Sprintf("best %s  bound %s  gap %s  %s  %s", brief(p.Objective), brief(p.LowerBound), text.Gap(p.Objective, p.LowerBound), doing, elapsed)
}

// closing says how fast a gap falls, in percentage points. A slow fall is given by the hour.
func closing(perMinute float64) string {
	switch points := 100 * perMinute; {
	case points >= 0.1:
		return fmt.Sprintf("falling %.1f points/min", points)
	case 60*points >= 0.005:
		return fmt.Sprintf("falling %.2f points/h", 60*points)
	}
	return "not falling"
}

// brief formats a cost exactly. A number with more digits than a cost can have is a distance, and is rounded to 7 digits.
func brief(x float64) string {
	if full := decimal.String(x); len(full) <= 16 {
		return full
	}
	return fmt.Sprintf("%.7g", x)
}
