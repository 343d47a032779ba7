package text

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// Priced reports whether any performer costs other than 1.
func Priced(in *problem.Instance) bool {
	return slices.ContainsFunc(in.Performers, func(p problem.Performer) bool { return p.Price() != 1 })
}

// Verdict returns the sentence that sums up a result: what was found, and how much of it is proved.
func Verdict(in *problem.Instance, r *problem.Result) string {
	switch {
	case r.Shortage != nil && in.Cover == nil:
		return fmt.Sprintf("Proved infeasible: no team can do all the work; even everyone together is %s short.",
			Count(r.Shortage.Need-r.Shortage.Capacity, "unit"))
	case r.Shortage != nil:
		return "Proved infeasible: no team can do that share of the work."
	case r.Status == problem.Infeasible && in.LeastRadius:
		return "Proved infeasible: no team within the limits can do all the work."
	case r.Status == problem.Infeasible:
		return "Proved infeasible: no team is within the limits."
	case r.Objective == nil:
		return fmt.Sprintf("No team yet, and no proof that there is none: %s.", WhyStopped(r.StopReason))
	}
	team, best, better := "a team of "+strconv.Itoa(len(r.Team)), "smallest", "is smaller"
	if Priced(in) {
		team, best, better = team+" at a cost of "+decimal.String(*cmp.Or(r.Cost, r.Objective)), "cheapest", "costs less"
	}
	proved, found, bound := team+" is the "+best+" possible", team+" is the best found", decimal.String(r.LowerBound)
	switch {
	case in.LeastRadius:
		found = team + " does all the work within " + Distance(*r.Objective, in.Unit)
		proved, better, bound = found+", the least radius possible", "needs less", Distance(r.LowerBound, in.Unit)
	case in.Cover != nil:
		proved += " for " + Percent(*in.Cover) + " of the work"
	case in.Weighs():
		found = fmt.Sprintf("%s does %s and leaves %s undone", team, Done(problem.FiguresOf(in, r)), decimal.String(*r.Objective))
		proved, better = found+", the least possible", "leaves less"
	}
	undone := ""
	if left := Impossible(in, r); left > 0 {
		undone = fmt.Sprintf(", but %d of the %s of work cannot be done by any team", left, Count(left+problem.FiguresOf(in, r).Units, "unit"))
	}
	if r.Status == problem.Optimal {
		return fmt.Sprintf("Proved optimal: %s%s (%.2f s).", proved, undone, r.Stats.Seconds)
	}
	return fmt.Sprintf("Not proved optimal: %s and none %s than %s (gap %s)%s; %s after %.1f s.",
		found, better, bound, Gap(*r.Objective, r.LowerBound), undone, WhyStopped(r.StopReason), r.Stats.Seconds)
}

// Gap returns how far a bound is below an objective, as a percentage. It rounds up, so that an open gap is never shown as 0.
func Gap(objective, bound float64) string {
	if objective <= bound {
		return "0.0%"
	}
	return fmt.Sprintf("%.1f%%", math.Ceil(1000*(1-bound/objective)-1e-9)/10)
}

// Unassigned returns how many units a result leaves undone.
func Unassigned(r *problem.Result) (units int) {
	for _, left := range r.Unassigned {
		units += left
	}
	return units
}

// Impossible returns how many units a result leaves undone because no team can do them. It is 0 under a question that weighs the
// work, where what stays undone is the answer itself.
func Impossible(in *problem.Instance, r *problem.Result) int {
	if in.Weighs() {
		return 0
	}
	return Unassigned(r)
}

// Asked says what a question asks for, as in "the most work with at most 5 members". keeps says that there is a plan to keep.
func Asked(q problem.Question, allowUnassigned, keeps, priced bool) string {
	var limits []string
	if q.MaxTeam != nil {
		limits = append(limits, "at most "+Count(*q.MaxTeam, "member"))
	}
	if q.Budget != nil {
		limits = append(limits, "a budget of "+decimal.String(*q.Budget))
	}
	asked := map[bool]string{false: "the smallest team for ", true: "the cheapest team for "}[priced]
	switch {
	case q.Cover != nil:
		asked = strings.Join(append([]string{asked + Percent(*q.Cover) + " of the work"}, limits...), ", with ")
	case limits != nil:
		asked = "the most work with " + strings.Join(limits, " and ")
	case allowUnassigned:
		asked += "as much work as can be done"
	default:
		asked += "all the work"
	}
	if keeps {
		asked += ", changing an earlier plan least"
	}
	if q.Assign != "" {
		asked += "; assign " + string(q.Assign)
	}
	return asked
}

// WhyStopped returns a stop reason as a clause, such as "the time limit was reached".
func WhyStopped(reason problem.StopReason) string {
	switch reason {
	case problem.StopTimeLimit:
		return "the time limit was reached"
	case problem.StopGap:
		return "the gap that was asked for was reached"
	case problem.StopInterrupted:
		return "the search was interrupted"
	case problem.StopHeuristic:
		return "the method, which attempts no proof, ended"
	case problem.StopRunning:
		return "the search goes on"
	default:
		return "the search ended"
	}
}

// ShortageNames is how many tasks or performers a sentence about a shortage names.
const ShortageNames = 12

// ShortageParts returns the independent shortages that one consists of.
func ShortageParts(whole *problem.Shortage) []problem.Shortage {
	if len(whole.Parts) == 0 {
		return []problem.Shortage{*whole}
	}
	return whole.Parts
}

// Shortages returns a sentence for each independent shortage.
func Shortages(whole *problem.Shortage) (sentences []string) {
	for _, s := range ShortageParts(whole) {
		needs, them := "needs", "it"
		if len(s.Tasks) > 1 {
			needs, them = "need", "them"
		}
		supply := "nobody available can do " + them
		if len(s.Performers) > 0 {
			supply = fmt.Sprintf("only %s can do %s and can give %d", List(s.Performers, ShortageNames), them, s.Capacity)
		}
		sentences = append(sentences, fmt.Sprintf("%s %s %s, but %s: %d missing.",
			List(s.Tasks, ShortageNames), needs, Count(s.Need, "unit"), supply, s.Need-s.Capacity))
	}
	return sentences
}

// Bulleted returns a line for each assumption, which starts with a dash.
func Bulleted(assumptions []problem.Assumption) string {
	var lines strings.Builder
	for _, a := range assumptions {
		lines.WriteString("- " + Safe(a.String()) + "\n")
	}
	return lines.String()
}

// Assumed returns the lines that follow a verdict which rests on assumptions, or "" if there are none.
func Assumed(assumptions []problem.Assumption) string {
	if len(assumptions) == 0 {
		return ""
	}
	return fmt.Sprintf("This rests on %s about the input:\n%s", Count(len(assumptions), "assumption"), Bulleted(assumptions))
}
