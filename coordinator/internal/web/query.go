package web

import (
	"encoding/csv"
	"net/url"
	"regexp"
	"strings"

	"github.com/muster/muster/client"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
)

// formFiles are the files that a submission may have if it is sent as a form.
var formFiles = []string{"instance", "start", "keep", "performers", "tasks", "sites", api.AboutFile}

// submission is what goes with an instance in POST /v1/jobs.
type submission struct {
	client.Options
	Reading format.Options
	api.Overrides
	query url.Values
}

// parseLimits reads the query of POST /v1/jobs/{id}/resume.
func parseLimits(query url.Values) (l client.Limits, err error) {
	err = api.LimitParameters(&l).Decode(query)
	return l, err
}

// parseSubmission reads the query of POST /v1/jobs.
func parseSubmission(query url.Values) (s submission, err error) {
	s.query = query
	err = api.OptionParameters(&s.Options).With(s.Overrides.Parameters()).With(readingParameters(&s.Reading)).Decode(query)
	return s, err
}

var quotedHeaders = regexp.MustCompile(`(\w+)="([^"]*)"`)

// readingParameters returns the parameters that say how to read the uploaded file. The Go client has no use for them,
// since it always uploads JSON.
func readingParameters(o *format.Options) api.Parameters {
	list := func(v string) ([]string, error) { return csv.NewReader(strings.NewReader(v)).Read() }
	columns := func(v string) (map[string]string, error) {
		items, err := list(v)
		if err != nil && quotedHeaders.MatchString(v) { // as advice writes them for a shell
			items, err = list(quotedHeaders.ReplaceAllString(v, `"$1=$2"`))
		}
		headers := map[string]string{}
		for _, item := range items {
			role, header, _ := strings.Cut(item, "=")
			headers[strings.TrimSpace(role)] = header
		}
		return headers, err
	}
	return api.Parameters{
		"format": api.Word(&o.Format), "encoding": api.Word(&o.Encoding), "sheet": api.Word(&o.Sheet), "radius": api.Word(&o.Radius), "separator": api.Word(&o.Separator),
		"decimal": api.Word(&o.Decimal), "case": api.Word(&o.Case), "repeats": api.Word(&o.Repeats), "transpose": api.Bool(&o.Transpose),
		"hidden": api.Word(&o.Hidden), "mirror": api.Word(&o.Mirror), "split": api.Parsed(&o.Split, "a list such as /,and", list, nil),
		"no_header": api.Bool(&o.NoHeader), "no_names": api.Bool(&o.NoNames),
		"accept": api.Parsed(&o.Accept, "a list such as yes,maybe", list, nil), "ignore": api.Parsed(&o.Ignore, "a list of headers", list, nil),
		"columns": api.Parsed(&o.Columns, "a list such as performer=name,task=paper", columns, nil),
	}
}
