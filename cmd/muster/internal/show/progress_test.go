package show

import (
	"strings"
	"testing"
	"time"

	"github.com/muster/muster/bnb"
)

func TestANightsLogStaysShort(t *testing.T) {
	var log strings.Builder
	display := New(&log)
	for tick := range 10 * 3600 * 10 {
		display.Show(bnb.Progress{Objective: float64(1e6 - tick), Nodes: 50 * int64(tick), Elapsed: time.Duration(tick) * time.Second / 10})
	}
	lines := strings.Split(log.String(), "\n")
	if len(lines) > 500 || strings.Contains(log.String(), "\r") || lines[1] != "best 999990  bound 0  gap 100.0%  closed 0.0%  500 nodes/s  1.0s" {
		t.Errorf("%d lines, the second being %q", len(lines), lines[1])
	}
}

func TestATerminalKeepsOneLine(t *testing.T) {
	var screen strings.Builder
	display := &Display{out: &screen, width: func() int { return 41 }}
	display.Show(bnb.Progress{Objective: 4001, LowerBound: 4000, Explored: 0.99999})
	display.Note("hello")
	if want := "\rbest 4001  bound 4000  gap 0.1%  closed \r" + strings.Repeat(" ", 40) + "\rhello\n"; screen.String() != want {
		t.Errorf("got %q, want %q", screen.String(), want)
	}
}
