package client

import (
	"testing"
	"time"

	"github.com/muster/muster/problem"
)

// The query is hashed into a job's ID. If it changed, a new release would not find the jobs of an earlier one.
func TestTheQueryOfASubmissionNeverChanges(t *testing.T) {
	until := time.Date(2030, 1, 31, 7, 0, 0, 0, time.FixedZone("", 3600))
	for want, got := range map[string]string{
		"/v1/jobs?allow_unassigned=false&gap=0&initial=&method=auto&name=&priority=0&read_as=&seed=0&time_limit=0s": Options{}.path(&problem.Instance{}),

		"/v1/jobs?allow_unassigned=true&assign=any&budget=2.5&gap=0.01&initial=&max_team=0&method=auto&name=a+b&priority=-1&read_as=&seed=7" +
			"&target=0&time_limit=1m30s&until=2030-01-31T06%3A00%3A00Z": Options{
			Name: "a b", Priority: -1, Gap: 0.01, Seed: 7, Target: new(0.0), Limits: Limits{90 * time.Second, until},
		}.path(&problem.Instance{AllowUnassigned: true, Question: problem.Question{MaxTeam: new(0), Budget: new(2.5), Assign: problem.AnyWay}}),
	} {
		if got != want {
			t.Errorf("got  %s\nwant %s", got, want)
		}
	}
}
