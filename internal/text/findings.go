package text

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// Rounded formats a number with five significant digits, or as a whole number if it is 10,000 or more in size.
func Rounded(x float64) string {
	if x == 0 || math.Abs(x) >= 1e4 {
		return decimal.String(math.Round(x))
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 5, 64), 64)
	return decimal.String(rounded)
}

// Distance formats a distance, followed by its unit unless that is empty.
func Distance(x float64, unit string) string { return strings.TrimSpace(Rounded(x) + " " + Safe(unit)) }

// Percent formats a share from 0 to 1 as a percentage with up to two decimals. It rounds down, so that 0.99999 is not shown
// as 100%.
func Percent(share float64) string { return decimal.String(math.Floor(share*1e4+1e-7)/100) + "%" }

// Done says what share of the work's weight is assigned, as in "all the work" or "87.5% of the work".
func Done(f problem.Figures) string {
	if f.Undone == 0 {
		return "all the work"
	}
	return Percent(min(1-f.Undone/f.Weight, 0.9999)) + " of the work"
}

// Findings returns the sentences that follow a verdict: how well the team shares the work, what has changed from the plan to
// keep, and who is in every cheapest team. It returns only those that apply to the question.
func Findings(in *problem.Instance, r *problem.Result) (sentences []string) {
	const namesShown = 30
	if r.Objective == nil || r.Assignment == nil || r.Assignment.Goal == problem.AnyWay && !in.HasDistances() && !in.HasScores() && in.Cover == nil && r.Changes == nil && r.Essential == nil {
		return nil
	}
	f := problem.FiguresOf(in, r)
	// say adds a sentence. It appends the claim best if the assignment is proved optimal for this goal, with no plan to
	// keep.
	say := func(goal problem.Goal, best, format string, args ...any) {
		sentence := fmt.Sprintf(format, args...)
		if r.Assignment.Goal == goal && r.Assignment.Optimal && r.Changes == nil {
			sentence += "; " + best
		}
		sentences = append(sentences, sentence+".")
	}
	if in.Cover != nil {
		say("", "", "It does %s", Done(f))
	}
	if in.HasDistances() && f.Units > 0 {
		say(problem.Nearest, "this team can do no better on the mean", "Distance: mean %s, worst %s", Distance(f.Distance/float64(f.Units), in.Unit), Distance(f.Worst, in.Unit))
	}
	if in.HasScores() && f.Units > 0 {
		say(problem.Preferred, "this team can score no more", "Score: total %s, %s", Rounded(f.Score), scores(f))
	}
	if r.Assignment.Goal == problem.Balanced && len(r.Team) > 0 {
		byLoad := func(a, b problem.Member) int { return a.Load() - b.Load() }
		say(problem.Balanced, "this team can share no more evenly", "Loads: %d to %d", slices.MinFunc(r.Team, byLoad).Load(), slices.MaxFunc(r.Team, byLoad).Load())
	}
	if !r.Assignment.Optimal {
		say("", "", "Time ran out while the work was being shared: the plan is valid, but this team may have a better one")
	}
	if c := r.Changes; c != nil {
		say("", "", "Changes: %s joined, %s left, %s moved%s", cmp.Or(List(c.Joined, namesShown), "nobody"), cmp.Or(List(c.Left, namesShown), "nobody"), Count(c.Moved, "unit"),
			map[bool]string{false: "; it is not proved that fewer newcomers would not do"}[c.Fewest])
	}
	if r.Unfinished {
		say("", "", "The run stopped early, so there may be more alternatives, and more who are essential")
	}
	if r.Essential != nil {
		say("", "", "In every cheapest team: %s", cmp.Or(List(r.Essential, namesShown), "nobody"))
	}
	return sentences
}

// scores lists how many units are assigned at each score, best first. If there are many different scores, it gives the mean
// and the worst instead.
func scores(f problem.Figures) string {
	const few = 6
	values := slices.Sorted(maps.Keys(f.UnitsByScore))
	if len(values) > few {
		return fmt.Sprintf("mean %s, worst %s", Rounded(f.Score/float64(f.Units)), Rounded(values[0]))
	}
	var counts []string
	for _, score := range slices.Backward(values) {
		counts = append(counts, fmt.Sprintf("%s at %s", Count(f.UnitsByScore[score], "unit"), Rounded(score)))
	}
	return "with " + List(counts, few)
}

// Difference says how an alternative differs from a team, as in "Ann in place of Bob".
func Difference(team, alternative []string) string {
	const namesShown = 12
	only := func(names, others []string) string {
		return List(slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(others, name) }), namesShown)
	}
	if only(alternative, team) == "" {
		return "the team above"
	}
	return only(alternative, team) + " in place of " + only(team, alternative)
}

// LeftOver returns the sentence, without its full stop, that goes before the list of unassigned work.
func LeftOver(in *problem.Instance, units int) string {
	if in.Weighs() {
		return fmt.Sprintf("This team leaves %s unassigned", Count(units, "unit"))
	}
	return fmt.Sprintf("No team can do more, so this one leaves %s unassigned", Count(units, "unit"))
}

// Advice returns what to print after the verdict of a result without a team: the result's hint, or else how to deal with its
// shortage. It may be empty.
func Advice(r *problem.Result) string {
	if r.Shortage != nil && r.Hint == "" {
		return "Add performers or capacity there, or use --allow-unassigned to cover as much as possible."
	}
	return Safe(r.Hint)
}
