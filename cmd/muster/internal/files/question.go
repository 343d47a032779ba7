package files

import (
	"fmt"
	"strings"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// question holds the flags that say what is asked.
type question struct {
	maxTeam     int
	budget      float64
	cover, keep string
}

// WithQuestion adds the flags that ask for something other than the cheapest team.
func (i *Input) WithQuestion() *Input {
	q, flags := &i.question, i.cmd.Flags()
	flags.IntVar(&q.maxTeam, "max-team", 0, "do the most work, by weight, with at most this many members")
	flags.Float64Var(&q.budget, "budget", 0, "do the most work, by weight, for at most this cost")
	flags.StringVar(&q.cover, "cover", "", "find the cheapest team for this `share` of the weight, as in 95%")
	flags.IntVar(&i.Changes.Question.Alternatives, "alternatives", 0, "list this many of the cheapest teams, and who is in all of the best")
	flags.StringVar(&q.keep, "keep", "", "change this earlier `plan` as little as a best team allows")
	flags.StringVar((*string)(&i.Changes.Question.Assign), "assign", "", "nearest, preferred, balanced or any (default: by distance, else by score, else any)")
	return i
}

// ForCurve adds the flag that ends a curve.
func (i *Input) ForCurve() *Input {
	i.cmd.Flags().IntVar(&i.question.maxTeam, "max-team", 0, "end the curve at this size (default: at the team that does all that can be done)")
	i.Curve = true
	return i
}

// Check settles what the flags say about the instance and the question, and fails if they contradict each other.
func (i *Input) Check() (err error) {
	given := func(name string) bool { return i.cmd.Flags().Changed(name) }
	q := &i.Changes.Question
	if given("capacity") {
		i.Changes.Capacity = &i.capacity
	}
	if given("max-team") {
		q.MaxTeam = &i.question.maxTeam
	}
	if given("budget") {
		q.Budget = &i.question.budget
	}
	if given("cover") {
		if q.Cover, err = api.ParseCover(i.question.cover); err != nil {
			return exit.Usagef("--cover: %w", err)
		}
	}
	if q.Keep == nil && i.question.keep != "" {
		if q.Keep, err = i.readKeep(); err != nil {
			return err
		}
	}
	q.LeastRadius = strings.EqualFold(strings.TrimSpace(i.options.Radius), "min")
	switch err := q.Check(i.Changes.AllowUnassigned); {
	case i.capacity < 0:
		return exit.Usagef("--capacity is %d; use 0 or more", i.capacity)
	case given("copies") && i.Changes.Copies < 1:
		return exit.Usagef("--copies is %d; use 1 or more", i.Changes.Copies)
	case given("alternatives") && q.Alternatives < 1:
		return exit.Usagef("--alternatives is %d; use 1 or more", q.Alternatives)
	case i.Curve && (q.Budget != nil || q.Cover != nil || q.Alternatives > 0 || q.Keep != nil):
		return exit.Usagef("a curve tries each size of team; leave out --budget, --cover, --alternatives and --keep")
	case err != nil:
		return exit.Usagef("%w", err)
	}
	return nil
}

// CheckSearch is Check for a command that searches.
func (i *Input) CheckSearch() error {
	err, q := i.Check(), &i.Changes.Question
	if err == nil && q.LeastRadius && q.MaxTeam == nil && q.Budget == nil && !i.Curve {
		return exit.Usagef("--radius min needs a limit on the team, as in --max-team 5; muster curve tries every size")
	}
	return err
}

func (i *Input) readKeep() ([]problem.Member, error) {
	plan, err := Read(i.cmd, i.question.keep, format.ReadResult)
	if err == nil && len(plan.Team) == 0 {
		err = fmt.Errorf("%s has no team to keep", Name(i.question.keep))
	}
	if err != nil {
		return nil, err
	}
	return plan.Team, nil
}
