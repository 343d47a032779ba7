package api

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

	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/adjust"
	"github.com/muster/muster/internal/text"
)

// KeyHeader names a submission. Submitting again under the same key returns the same job.
const KeyHeader = "Idempotency-Key"

// FormFiles are the files that a submission may have if it is sent as a form.
var FormFiles = []string{"instance", "start", "performers", "tasks", "sites"}

// Limits say when a job stops. Zero is no limit.
type Limits struct {
	TimeLimit time.Duration // of running time
	Until     time.Time
}

// Submission is what goes with an instance in POST /v1/jobs.
type Submission struct {
	Key, Name string
	Priority  int
	Limits
	Gap             float64
	Seed            uint64
	Method, Initial string
	Start           []string
	ReadAs          string
	Reading         format.Options
	adjust.Changes
}

func (l Limits) query() url.Values {
	query := url.Values{"time_limit": {l.TimeLimit.String()}}
	if !l.Until.IsZero() {
		query.Set("until", l.Until.UTC().Format(time.RFC3339Nano))
	}
	return query
}

// query holds what a client sends beside an instance that it has read and changed itself.
func (s Submission) query() url.Values {
	query := s.Limits.query()
	for name, value := range map[string]any{
		"name": s.Name, "read_as": fmt.Sprintf("%.240s", s.ReadAs), "priority": s.Priority, "gap": s.Gap, "seed": s.Seed, "method": s.Method, "initial": s.Initial, "allow_unassigned": s.AllowUnassigned,
	} {
		query.Set(name, fmt.Sprint(value))
	}
	return query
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

func names(into *[]string) parameter {
	return parameter{set: func(v string) error { *into = append(*into, v); return nil }}
}

func (l *Limits) parameters() map[string]parameter {
	return map[string]parameter{
		"time_limit": parsed(&l.TimeLimit, "a duration such as 90s", time.ParseDuration, func(d time.Duration) bool { return d >= 0 }),
		"until":      parsed(&l.Until, "a time such as 2030-01-31T06:00:00Z", func(v string) (time.Time, error) { return time.Parse(time.RFC3339, v) }, nil),
	}
}

// ParseLimits reads the query of POST /v1/jobs/{id}/resume.
func ParseLimits(query url.Values) (l Limits, err error) {
	err = parse(query, l.parameters())
	return l, err
}

// ParseSubmission reads the query of POST /v1/jobs.
func ParseSubmission(query url.Values) (s Submission, err error) {
	parameters := map[string]parameter{
		"name": word(&s.Name), "read_as": word(&s.ReadAs), "method": word(&s.Method), "initial": word(&s.Initial),
		"priority": parsed(&s.Priority, "a whole number", strconv.Atoi, nil),
		"gap": parsed(&s.Gap, "a share from 0 to below 1", func(v string) (float64, error) { return strconv.ParseFloat(v, 64) },
			func(gap float64) bool { return gap >= 0 && gap < 1 }),
		"seed":     parsed(&s.Seed, "a whole number", func(v string) (uint64, error) { return strconv.ParseUint(v, 10, 64) }, nil),
		"capacity": parsed(&s.Capacity, "a whole number", func(v string) (*int, error) { n, err := strconv.Atoi(v); return &n, err }, nil),
		"require":  names(&s.Require), "exclude": names(&s.Exclude), "unit_cost": flag(&s.UnitCost), "allow_unassigned": flag(&s.AllowUnassigned),
	}
	maps.Copy(parameters, s.parameters())
	maps.Copy(parameters, readingParameters(&s.Reading))
	err = parse(query, parameters)
	return s, err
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
