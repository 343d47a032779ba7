package api

// This file declares the query parameters of a job, once for both ends: the client encodes with these tables, and the
// coordinator decodes with them. docs/openapi.yaml describes each parameter.
//
// The encoded query goes into a job's ID. A new parameter must therefore be sent only ifSet, or every job would get
// another ID. That also keeps older coordinators working, which refuse a parameter that they do not know.

import (
	"reflect"
	"strconv"
	"time"

	"github.com/muster/muster/problem"
)

// LimitParameters returns the parameters that say when a job stops. The argument is a *client.Limits or a *client.Options.
func LimitParameters(limits any) Parameters {
	parseTime := func(v string) (time.Time, error) { return time.Parse(time.RFC3339, v) }
	return Parameters{
		"time_limit": Parsed(field[time.Duration](limits, "TimeLimit"), "a duration such as 90s", time.ParseDuration, isNotNegative).always(),
		"until":      Parsed(field[time.Time](limits, "Until"), "a time such as 2030-01-31T06:00:00Z", parseTime, nil).ifSet(),
	}
}

// OptionParameters returns the parameters of a *client.Options. Its Key travels as a header, and its Start as a file.
func OptionParameters(options any) Parameters {
	parseSeed := func(v string) (uint64, error) { return strconv.ParseUint(v, 10, 64) }
	return LimitParameters(options).With(Parameters{
		"name":     Word(field[string](options, "Name")).always(),
		"read_as":  Word(field[string](options, "ReadAs")).always(),
		"priority": Parsed(field[int](options, "Priority"), "a whole number", strconv.Atoi, nil).always(),
		"gap":      Parsed(field[float64](options, "Gap"), "a share from 0 to below 1", parseNumber, isGap).always(),
		"seed":     Parsed(field[uint64](options, "Seed"), "a whole number", parseSeed, nil).always(),
		"method":   Word(field[string](options, "Method")).always(),
		"initial":  Word(field[string](options, "Initial")).always(),
		"notify":   Word(field[string](options, "Notify")).ifSet(),
		"target":   optional(field[*float64](options, "Target"), "a number", parseNumber).ifSet(),
	})
}

// QuestionParameters returns the parameters that say what is asked of an instance. The plan to keep travels as a file.
func QuestionParameters(q *problem.Question, allowUnassigned *bool) Parameters {
	return Parameters{
		"allow_unassigned": Bool(allowUnassigned).always(),
		"max_team":         optional(&q.MaxTeam, "a whole number", strconv.Atoi).ifSet(),
		"budget":           optional(&q.Budget, "a number", parseNumber).ifSet(),
		"cover":            Parsed(&q.Cover, "a share such as 95% or 0.95", ParseCover, nil).ifSet(),
		"assign":           Word(&q.Assign).ifSet(),
		"alternatives":     Parsed(&q.Alternatives, "1 or more", strconv.Atoi, isPositive), // never sent, since a series is not one job
	}
}

// Parameters returns the parameters of the overrides, with those of their question. The client sends only the question's,
// since the instance that it uploads already has the rest.
func (o *Overrides) Parameters() Parameters {
	return QuestionParameters(&o.Question, &o.AllowUnassigned).With(Parameters{
		"capacity":  optional(&o.Capacity, "a whole number", strconv.Atoi),
		"copies":    Parsed(&o.Copies, "1 or more", strconv.Atoi, isPositive),
		"require":   repeated(&o.Require),
		"exclude":   repeated(&o.Exclude),
		"unit_cost": Bool(&o.UnitCost),
		"strict":    Bool(&o.Strict),
	})
}

// field returns the address of a field of the struct that owner points to. It goes by name because package client
// imports this one, which therefore cannot name client's types. A wrong name or type panics on every call.
func field[T any](owner any, name string) *T {
	return reflect.ValueOf(owner).Elem().FieldByName(name).Addr().Interface().(*T)
}

func parseNumber(v string) (float64, error) { return strconv.ParseFloat(v, 64) }

func isPositive(n int) bool              { return n > 0 }
func isNotNegative(d time.Duration) bool { return d >= 0 }
func isGap(gap float64) bool             { return gap >= 0 && gap < 1 }
