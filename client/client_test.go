package client_test

import (
	"context"
	"errors"
	"slices"
	"testing"
	"time"

	"github.com/muster/muster/client"
)

// idleCluster returns a client of a cluster without workers, whose jobs stay as they are.
func idleCluster(t *testing.T) *client.Client {
	c, stop := startCluster(0)
	t.Cleanup(stop)
	return c
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func idsOf(jobs []client.Status) (ids []string) {
	for _, job := range jobs {
		ids = append(ids, job.ID)
	}
	return ids
}

func TestFindRecognisesExactlyTheJobsOfASubmission(t *testing.T) {
	c, ctx := idleCluster(t), t.Context()
	variants := []client.Options{
		{}, {Name: "a"}, {Key: "k"}, {Priority: 1}, {Gap: 0.1}, {Seed: 1}, {Start: []string{"Chen"}}, {Target: new(0.0)},
		{Method: "paper-bnb"}, {Limits: client.Limits{TimeLimit: time.Hour}}, {Limits: client.Limits{Until: time.Now().Add(time.Hour)}},
	}
	var made [][]string // the IDs of each variant's jobs
	for _, o := range variants {
		o.ReadAs = "in another wording than Find is given"
		cancelled := must(c.Submit(ctx, onCall(2), o))
		must(c.Control(ctx, cancelled.ID, "cancel", client.Limits{}))
		job := must(c.Submit(ctx, onCall(2), o))
		if again := must(c.Submit(ctx, onCall(2), o)); job.ID == cancelled.ID || again.ID != job.ID {
			t.Errorf("%+v: %s was cancelled, and two more submissions gave %s and %s", o, cancelled.ID, job.ID, again.ID)
		}
		made = append(made, []string{cancelled.ID, job.ID})
	}
	jobs := must(c.Jobs(ctx))
	for k, o := range variants {
		if found := idsOf(must(client.Find(jobs, onCall(2), o))); !slices.Equal(found, made[k]) {
			t.Errorf("%+v: found %v, want %v", o, found, made[k])
		}
	}
	if found := must(client.Find(jobs, onCall(3), variants...)); len(found) > 0 {
		t.Errorf("found %v for another instance", idsOf(found))
	}
}

func TestCollectHandsOverEachJobOnceEvenIfItsContextEnds(t *testing.T) {
	c := idleCluster(t)
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var jobs []client.Status
	for _, name := range []string{"queued", "cancelled", "deleted"} {
		jobs = append(jobs, must(c.Submit(ctx, onCall(2), client.Options{Name: name})))
	}
	must(c.Control(ctx, jobs[1].ID, "cancel", client.Limits{}))
	must(c.Control(ctx, jobs[2].ID, "delete", client.Limits{}))
	var collected []string
	last := must(c.Collect(ctx, jobs, client.Watcher{}, func(ctx context.Context, job client.Status) error {
		collected = append(collected, job.Name)
		_, err := c.Result(ctx, job.ID)
		interrupt()
		return err
	}))
	if !slices.Equal(collected, []string{"cancelled", "queued"}) {
		t.Errorf("collected %v", collected)
	}
	if !last[0].Active() || last[1].State != "cancelled" || last[2].State != "failed" {
		t.Errorf("the last statuses are %+v", last)
	}
}

func TestABatchFindsTheJobOfARunWithAnEarlierDailyDeadline(t *testing.T) {
	c, deadline := idleCluster(t), time.Now().Add(time.Hour)
	var ids []string
	for _, until := range []time.Time{deadline, deadline.Add(24 * time.Hour)} {
		run := &client.Batch{Client: c, Daily: func(time.Time) time.Time { return deadline }}
		job, collected, err := run.Submit(t.Context(), onCall(2), client.Options{Limits: client.Limits{Until: until}})
		if err != nil || collected {
			t.Fatalf("got %v, and collected: %v", err, collected)
		}
		ids = append(ids, job.ID)
	}
	if ids[0] != ids[1] {
		t.Errorf("the two runs have the jobs %v", ids)
	}
}

func TestABatchPastItsDeadlineSubmitsNothing(t *testing.T) {
	c := idleCluster(t)
	o := client.Options{Limits: client.Limits{Until: time.Now().Add(-time.Hour)}}
	_, _, err := (&client.Batch{Client: c}).Submit(t.Context(), onCall(2), o)
	if jobs := must(c.Jobs(t.Context())); !errors.Is(err, client.ErrTooLate) || len(jobs) > 0 {
		t.Errorf("got %v, and %d jobs", err, len(jobs))
	}
}
