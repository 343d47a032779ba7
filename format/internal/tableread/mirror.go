package tableread

import (
	"slices"

	"github.com/muster/muster/format/internal/builder"
	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/problem"
)

// This file completes a table of distances among the same places. People leave out of it what goes without saying: a place's distance
// to itself, and the way back. Read as it stands, such a table would say that there is no route.

// omissions says what a table among the same places leaves out.
type omissions struct {
	samePlaces bool // the performers have the tasks' names
	diagonal   bool // no place has a value for itself
	oneWay     bool // no two places have a value for both directions
	unjudged   bool // the names may be the same by chance, so only --mirror yes completes the table
	// isFiller, if set, reports the pairs of the unused triangle, which a matrix may fill with zeros.
	isFiller func(performersTask, task int) bool
}

// triangles watches which parts of a square matrix hold values.
type triangles struct {
	t                      *table.Table
	tasks                  builder.Names
	rows                   int // whose name is a task's
	above, diagonal, below bool
}

// newTriangles returns nil unless the matrix's first row has the name of a task.
func newTriangles(t *table.Table, tasks builder.Names, name int) *triangles {
	if len(t.Sample) == 0 || !tasks.Has(t.Sample[0].Cell(name)) && (len(t.Sample) < 2 || !tasks.Has(t.Sample[1].Cell(name))) {
		return nil
	}
	return &triangles{t: t, tasks: tasks}
}

// add takes in a performer's row. columns has the column of each task.
func (s *triangles) add(row sheet.Row, performer string, columns []int) {
	if s == nil {
		return
	}
	own, isTask := s.tasks.Find(performer)
	if !isTask {
		return
	}
	holds := func(column int) bool {
		cell := row.Cell(column)
		return cell != "" && !celltext.IsNoRoute(cell) && !celltext.IsRefusal(cell)
	}
	s.rows++
	s.diagonal = s.diagonal || holds(columns[own]) || s.t.Radius != "" && celltext.Key(row.Cell(columns[own])) == "0"
	s.below, s.above = s.below || slices.ContainsFunc(columns[:own], holds), s.above || slices.ContainsFunc(columns[own+1:], holds)
}

// finding returns what the matrix leaves out. A triangle without its diagonal may lack its first row and its last column.
func (s *triangles) finding(performers int) omissions {
	const leastPlaces = 3
	if s == nil || s.rows < max(leastPlaces, performers-1, len(s.tasks.Spellings)-1) {
		return omissions{}
	}
	o := omissions{samePlaces: true, diagonal: !s.diagonal, oneWay: s.above != s.below}
	if o.oneWay {
		o.isFiller = func(own, task int) bool { return own != task && task > own == s.below }
	}
	return o
}

// pairOmissions returns what a table of pairs leaves out. Sites and customers that are both numbered from 1 share their names without
// being the same, so numbered places count only if the table has every pair of them.
func (r *reader) pairOmissions() (o omissions) {
	const leastPlaces, sampled = 3, 50
	shared, pairs := 0, 0
	for i, p := range r.Performers {
		if pairs += len(r.Mentions[i]); r.TaskNames.Has(p.Name) {
			shared++
		}
	}
	places := len(r.Performers) + len(r.Tasks) - shared
	isComplete := pairs == places*(places-1)/2 || pairs == places*(places+1)/2 || pairs == places*(places-1) || pairs == places*places
	if places < leastPlaces || shared == 0 || !isComplete && (2*shared < places || celltext.LooksNumeric(r.Performers[0].Name)) {
		return omissions{samePlaces: shared > 0, unjudged: true}
	}
	o = omissions{samePlaces: true, diagonal: true, oneWay: true}
	// A pair has no value if its row says "no route". One that is beyond the radius cannot be done, but has its distance.
	has := func(i, j int) bool {
		return slices.ContainsFunc(r.Mentions[i], func(m builder.Mention) bool { return int(m.Task) == j || int(^m.Task) == j && m.Value() > 0 })
	}
	for i := 0; i < len(r.Performers) && (o.diagonal || o.oneWay); i++ {
		own, isTask := r.TaskNames.Find(r.Performers[i].Name)
		o.diagonal = o.diagonal && (!isTask || !has(i, own))
		for k := 0; isTask && i < sampled && k < min(len(r.Mentions[i]), sampled); k++ {
			j := int(max(r.Mentions[i][k].Task, ^r.Mentions[i][k].Task))
			other, isPerformer := r.PerformerNames.Find(r.Tasks[j].Name)
			o.oneWay = o.oneWay && (j == own || !isPerformer || !has(i, j) || !has(other, own))
		}
	}
	return o
}

// mirror adds what a table leaves out, if --mirror asks for that or the values are distances. Without the flag that is an assumption.
// A table of yes and no may well mean that nobody stands in for themselves, so it stays as it is. So does one of numbered
// places, whose sites and customers may only share their numbers.
func (r *reader) mirror(t *table.Table, o omissions) {
	lacks := map[[2]bool]string{
		{true, false}: "has nothing on its diagonal", {false, true}: "gives each pair in one direction only",
		{true, true}: "gives each pair in one direction only, with nothing on its diagonal",
	}[[2]bool{o.diagonal, o.oneWay}]
	// A place that is added as a performer would lack its cost.
	canAdd := t.Assigned("cost") == table.NoColumn || len(r.Performers) == len(r.Tasks) && !slices.ContainsFunc(r.Tasks, func(task problem.Task) bool { return !r.PerformerNames.Has(task.Name) })
	switch {
	case t.Mirror == "yes" && !o.samePlaces:
		t.AssumeIdle("--mirror", "the performers do not have the names of the tasks")
		return
	case t.Mirror == "no" || t.Mirror == "" && lacks == "":
		return
	case t.Mirror == "" && (t.Radius == "" || !canAdd || celltext.LooksNumeric(r.Performers[0].Name)):
		t.Assume("--mirror yes", "The table has the same names on both sides and %s, and is read as it stands. If that is right, --mirror no says so.", lacks)
		return
	case t.Mirror == "":
		t.Assume("--mirror no", "The table is among the same places and %s, so each place is taken to serve itself%s. If that is right, --mirror yes says so.",
			lacks, map[bool]string{true: ", and each distance to hold both ways"}[o.oneWay])
	}
	r.complete(t, o.oneWay || o.unjudged, o.isFiller)
}

// complete makes every place both a performer and a task, which serves itself. With bothWays it adds the reverse of each pair that
// has no value of its own.
func (r *reader) complete(t *table.Table, bothWays bool, isFiller func(own, task int) bool) {
	for _, task := range r.Tasks {
		r.AddPerformer(t, t.Header, 0, task.Name)
	}
	taskOf, performerOf := make([]int, len(r.Performers)), make([]int, len(r.Performers))
	for i := 0; i < len(r.Performers) && t.Err == nil; i++ {
		taskOf[i] = r.AddTask(t, t.Header, 0, r.Performers[i].Name)
		performerOf[taskOf[i]] = i
		r.Mentions[i] = slices.DeleteFunc(r.Mentions[i], func(m builder.Mention) bool {
			return m.Task < 0 || int(m.Task) == taskOf[i] || isFiller != nil && isFiller(taskOf[i], int(m.Task))
		})
	}
	if t.Err != nil {
		return
	}
	given, listedBy := slices.Clone(r.Mentions), make([]int, len(r.Tasks))
	reversed := make([][]builder.Mention, len(given))
	for i := 0; bothWays && i < len(given); i++ {
		for _, m := range given[i] {
			other := performerOf[m.Task]
			m.Task = int32(taskOf[i])
			reversed[other] = append(reversed[other], m)
		}
	}
	for i := range given {
		for _, m := range given[i] {
			listedBy[m.Task] = i + 1
		}
		r.AddMention(i, taskOf[i], true, 0, sheet.Row{})
		for _, m := range reversed[i] {
			if listedBy[m.Task] != i+1 {
				r.AddMention(i, int(m.Task), true, m.Value(), sheet.Row{})
			}
		}
	}
}
