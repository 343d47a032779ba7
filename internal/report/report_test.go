package report

import (
	"fmt"
	"strings"
	"testing"

	"github.com/muster/muster/problem"
)

func TestALineIsCutAtTheAntimeridian(t *testing.T) {
	if got := fmt.Sprint(line([2]float64{179, 0}, [2]float64{-177, 8})); got != "MultiLineString[[[179 0] [180 2]] [[-180 2] [-177 8]]]" {
		t.Error(got)
	}
}

func TestALargeReportHasFewElementsAndEveryName(t *testing.T) {
	r := &Report{Instance: &problem.Instance{}, Result: &problem.Result{Status: problem.Feasible, Objective: new(1000.0)}}
	for i := range 1000 {
		m := problem.Member{Performer: fmt.Sprint("<p", i)}
		for j := range 50 {
			m.Tasks = append(m.Tasks, fmt.Sprint("job-", i, "-", j))
		}
		r.Instance.Performers, r.Result.Team = append(r.Instance.Performers, problem.Performer{Name: m.Performer}), append(r.Result.Team, m)
	}
	var page strings.Builder
	if err := r.writePage(&page); err != nil {
		t.Fatal(err)
	}
	if elements, tasks := strings.Count(page.String(), "</"), strings.Count(page.String(), "job-"); elements > 7000 || tasks != 50_000 || strings.Contains(page.String(), "<p9") {
		t.Errorf("%d elements and %d tasks", elements, tasks)
	}
}
