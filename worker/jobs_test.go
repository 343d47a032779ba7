package worker

import (
	"errors"
	"testing"

	"github.com/muster/muster/internal/protocol"
)

func grantOf(job string, presolved protocol.Hash) protocol.Grant {
	return protocol.Grant{Job: job, Presolved: protocol.Blob{presolved}, Pairs: 1000, Spec: protocol.Spec{Size: protocol.Size{Pairs: 1000}}}
}

func (t *thread) mustSwitchTo(test *testing.T, grants ...protocol.Grant) {
	test.Helper()
	for _, grant := range grants {
		if err := t.switchTo(test.Context(), grant); err != nil {
			test.Fatal(err)
		}
	}
}

func TestNoThreadKeepsAReplacedPresolvedJob(t *testing.T) {
	w := &shared{}
	searching, lent := newThread(w, 0), newThread(w, 1)
	lent.mustSwitchTo(t, grantOf("a", "old"), grantOf("b", "plan"))
	searching.mustSwitchTo(t, grantOf("a", "old"), grantOf("a", "new"))
	lent.mustSwitchTo(t, grantOf("b", "plan"))
	if searching.previous.job != nil || lent.previous.job != nil {
		t.Errorf("the threads keep %v and %v", searching.previous.job, lent.previous.job)
	}
}

func TestAReplacedPresolvedJobCountsUntilItsLastThreadLeaves(t *testing.T) {
	w := &shared{}
	w.jobs.memory = estimateMemory(grantOf("a", "old")).of(2) // two threads on one presolved job, but not two presolved jobs
	early, late := newThread(w, 0), newThread(w, 1)
	late.mustSwitchTo(t, grantOf("a", "old"))
	if lack, lacks := errors.AsType[memoryError](early.switchTo(t.Context(), grantOf("a", "new"))); !lacks || !lack.forNow() {
		t.Fatalf("a second plan gives %+v", lack)
	}
	late.mustSwitchTo(t, grantOf("a", "new"))
	early.mustSwitchTo(t, grantOf("a", "new"))
}
