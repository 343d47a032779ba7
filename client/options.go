package client

import (
	"cmp"
	"fmt"
	"net/url"
	"time"

	"github.com/muster/muster/problem"
)

// Limits say when a job stops. Zero is no limit.
type Limits struct {
	TimeLimit time.Duration // of running time
	Until     time.Time
}

// Options go with an instance. The zero value proves the optimum.
type Options struct {
	Name     string // shown in lists
	ReadAs   string // how its file was understood, shown beside the name
	Key      string // tells apart jobs that are otherwise the same
	Priority int    // jobs of higher priority are served first
	Notify   string // a URL to which the job's status is posted when it ends; the coordinators must allow its host
	Limits

	// These are as in bnb.Options.
	Gap    float64
	Seed   uint64
	Start  []string
	Target *float64

	// Method is "auto", which is the default, or "paper-bnb". Initial is as in paper.Options.
	Method, Initial string
}

func (l Limits) query() url.Values {
	query := url.Values{"time_limit": {l.TimeLimit.String()}}
	if !l.Until.IsZero() {
		query.Set("until", l.Until.UTC().Format(time.RFC3339Nano))
	}
	return query
}

func (o Options) query(in *problem.Instance) url.Values {
	query := o.Limits.query()
	for name, value := range map[string]any{
		"name": o.Name, "read_as": fmt.Sprintf("%.240s", o.ReadAs), "priority": o.Priority, "gap": o.Gap, "seed": o.Seed,
		"method": cmp.Or(o.Method, "auto"), "initial": o.Initial, "allow_unassigned": in.AllowUnassigned,
	} {
		query.Set(name, fmt.Sprint(value))
	}
	// An older coordinator refuses these, so they are sent only if they are set.
	for name, value := range map[string]string{
		"notify": o.Notify, "target": given(o.Target), "assign": string(in.Assign),
		"max_team": given(in.MaxTeam), "budget": given(in.Budget), "cover": given(in.Cover),
	} {
		if value != "" {
			query.Set(name, value)
		}
	}
	return query
}

func given[T any](value *T) string {
	if value == nil {
		return ""
	}
	return fmt.Sprint(*value)
}
