package leader

import (
	"context"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
	"github.com/muster/muster/problem"
)

// This file has the methods by which muster's own commands reach the jobs of a coordinator in their process, through
// coordinator.Node.Queue. Each passes the call on to the present term.

// SubmitTuned is Term.Submit for a search on this machine. It switches the named techniques off, and with stats it counts what
// the others do.
func (sv *Service) SubmitTuned(in *problem.Instance, s client.Options, off []string, stats bool) (client.Status, error) {
	t, err := sv.Leading()
	if err != nil {
		return client.Status{}, err
	}
	return t.submit(in, s, bnb.Options{Off: off, Stats: stats}, true)
}

// Status calls Term.Status.
func (sv *Service) Status(ctx context.Context, id string, wait time.Duration) (client.Status, error) {
	t, err := sv.Leading()
	if err != nil {
		return client.Status{}, err
	}
	return t.Status(ctx, id, wait)
}

// Jobs calls Term.Jobs.
func (sv *Service) Jobs() ([]client.Status, error) {
	t, err := sv.Leading()
	if err != nil {
		return nil, err
	}
	return t.Jobs()
}

// Control calls Term.Control.
func (sv *Service) Control(id, action string, limits client.Limits) (client.Status, error) {
	t, err := sv.Leading()
	if err != nil {
		return client.Status{}, err
	}
	return t.Control(id, action, limits)
}

// Result calls Term.Result.
func (sv *Service) Result(ctx context.Context, id string) (*problem.Result, error) {
	t, err := sv.Leading()
	if err != nil {
		return nil, err
	}
	return t.Result(ctx, id)
}
