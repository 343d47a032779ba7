package flags

import (
	"fmt"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/format"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

// WithQuestion adds the flags that ask for something other than the cheapest team: one for each field of a problem.Question,
// except that LeastRadius is --radius min. Package problem has the rules about which of them go together.
func (i *Input) WithQuestion() *Input {
	q, flags := &i.Overrides.Question, i.cmd.Flags()
	i.addMaxTeam("do the most work, by weight, with at most this many members")
	optional(i, &q.Budget, flags.Float64, "budget", "do the most work, by weight, for at most this cost")
	cover := flags.String("cover", "", "find the cheapest team for this `share` of the weight, as in 95%")
	i.whenGiven("cover", func() (err error) {
		if q.Cover, err = api.ParseCover(*cover); err != nil {
			return exit.Usagef("--cover: %w", err)
		}
		return nil
	})
	flags.IntVar(&q.Alternatives, "alternatives", 0, "list this many of the cheapest teams, and who is in all of the best")
	keep := flags.String("keep", "", "change this earlier `plan` as little as a best team allows")
	i.whenGiven("keep", func() (err error) {
		if q.Keep == nil && *keep != "" { // standard input can be read only once
			q.Keep, err = readTeam(i.cmd, *keep, "keep")
		}
		return err
	})
	flags.StringVar((*string)(&q.Assign), "assign", "", "nearest, preferred, balanced or any (default: by distance, else by score, else any)")
	return i
}

// ForCurve asks the question for each size of team, and adds the flag that ends the curve.
func (i *Input) ForCurve() *Input {
	i.addMaxTeam("end the curve at this size (default: at the team that does all that can be done)")
	i.Curve = true
	return i
}

func (i *Input) addMaxTeam(usage string) {
	optional(i, &i.Overrides.Question.MaxTeam, i.cmd.Flags().Int, "max-team", usage)
}

// readTeam returns the team in a result's file. The purpose completes the error "FILE has no team to ...".
func readTeam(console files.Console, path, purpose string) ([]problem.Member, error) {
	result, err := files.Read(console, path, format.ReadResult)
	if err != nil {
		return nil, err
	}
	if len(result.Team) == 0 {
		return nil, fmt.Errorf("%s has no team to %s", files.Name(path), purpose)
	}
	return result.Team, nil
}
