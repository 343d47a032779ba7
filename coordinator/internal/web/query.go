package web

import (
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/muster/muster/client"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// formFiles are the files that a submission may have if it is sent as a form.
var formFiles = []string{"instance", "start", "keep", "performers", "tasks", "sites"}

// submission is what goes with an instance in POST /v1/jobs.
type submission struct {
	client.Options
	Reading format.Options
	api.Changes
}

// parameter is one of a query.
type parameter struct {
	expected string
	set      func(string) error
}

func parsed[T any](into *T, expected string, parse func(string) (T, error), fits func(T) bool) parameter {
	return parameter{expected, func(text string) (err error) {
		if *into, err = parse(text); err == nil && fits != nil && !fits(*into) {
			return errors.New("out of range")
		}
		return err
	}}
}

func word[T ~string](into *T) parameter {
	const longest = 1000
	return parsed(into, "at most 1000 bytes", func(v string) (T, error) { return T(v), nil }, func(v T) bool { return len(v) <= longest })
}

func flag(into *bool) parameter { return parsed(into, "true or false", strconv.ParseBool, nil) }

func optional[T any](into **T, expected string, parse func(string) (T, error)) parameter {
	return parsed(into, expected, func(text string) (*T, error) { value, err := parse(text); return &value, err }, nil)
}

func number(text string) (float64, error) { return strconv.ParseFloat(text, 64) }

func names(into *[]string) parameter {
	return parameter{set: func(v string) error { *into = append(*into, v); return nil }}
}

func limitParameters(l *client.Limits) map[string]parameter {
	return map[string]parameter{
		"time_limit": parsed(&l.TimeLimit, "a duration such as 90s", time.ParseDuration, func(d time.Duration) bool { return d >= 0 }),
		"until":      parsed(&l.Until, "a time such as 2030-01-31T06:00:00Z", func(v string) (time.Time, error) { return time.Parse(time.RFC3339, v) }, nil),
	}
}

// parseLimits reads the query of POST /v1/jobs/{id}/resume.
func parseLimits(query url.Values) (l client.Limits, err error) {
	err = parse(query, limitParameters(&l))
	return l, err
}

// parseSubmission reads the query of POST /v1/jobs.
func parseSubmission(query url.Values) (s submission, err error) {
	parameters := map[string]parameter{
		"name": word(&s.Name), "read_as": word(&s.ReadAs), "method": word(&s.Method), "initial": word(&s.Initial), "notify": word(&s.Notify),
		"priority": parsed(&s.Priority, "a whole number", strconv.Atoi, nil),
		"gap":      parsed(&s.Gap, "a share from 0 to below 1", number, func(gap float64) bool { return gap >= 0 && gap < 1 }),
		"seed":     parsed(&s.Seed, "a whole number", func(v string) (uint64, error) { return strconv.ParseUint(v, 10, 64) }, nil),
		"capacity": optional(&s.Capacity, "a whole number", strconv.Atoi), "target": optional(&s.Target, "a number", number),
		"copies":  parsed(&s.Copies, "1 or more", strconv.Atoi, func(n int) bool { return n > 0 }),
		"require": names(&s.Require), "exclude": names(&s.Exclude), "unit_cost": flag(&s.UnitCost), "allow_unassigned": flag(&s.AllowUnassigned),
	}
	maps.Copy(parameters, limitParameters(&s.Limits))
	maps.Copy(parameters, questionParameters(&s.Question))
	maps.Copy(parameters, readingParameters(&s.Reading))
	err = parse(query, parameters)
	return s, err
}

func questionParameters(q *problem.Question) map[string]parameter {
	return map[string]parameter{
		"max_team": optional(&q.MaxTeam, "a whole number", strconv.Atoi), "budget": optional(&q.Budget, "a number", number),
		"cover": parsed(&q.Cover, "a share such as 95% or 0.95", api.ParseCover, nil), "assign": word(&q.Assign),
		"alternatives": parsed(&q.Alternatives, "1 or more", strconv.Atoi, func(n int) bool { return n > 0 }),
	}
}

func readingParameters(o *format.Options) map[string]parameter {
	list := func(v string) ([]string, error) { return csv.NewReader(strings.NewReader(v)).Read() }
	columns := func(v string) (map[string]string, error) {
		items, err := list(v)
		headers := map[string]string{}
		for _, item := range items {
			role, header, _ := strings.Cut(item, "=")
			headers[strings.TrimSpace(role)] = header
		}
		return headers, err
	}
	return map[string]parameter{
		"format": word(&o.Format), "encoding": word(&o.Encoding), "sheet": word(&o.Sheet), "radius": word(&o.Radius), "separator": word(&o.Separator),
		"decimal": word(&o.Decimal), "case": word(&o.Case), "repeats": word(&o.Repeats), "transpose": flag(&o.Transpose),
		"no_header": flag(&o.NoHeader), "no_names": flag(&o.NoNames),
		"accept": parsed(&o.Accept, "a list such as yes,maybe", list, nil), "ignore": parsed(&o.Ignore, "a list of headers", list, nil),
		"columns": parsed(&o.Columns, "a list such as performer=name,task=paper", columns, nil),
	}
}

// parse takes an unknown parameter for an error.
func parse(query url.Values, parameters map[string]parameter) error {
	for _, name := range slices.Sorted(maps.Keys(query)) {
		p, known := parameters[name]
		if !known {
			return fmt.Errorf("unknown parameter %q%s", name, text.Suggest(name, maps.Keys(parameters)))
		}
		for _, value := range query[name] {
			if p.set(value) != nil {
				return fmt.Errorf("the parameter %s is %.80q; use %s", name, value, p.expected)
			}
		}
	}
	return nil
}
