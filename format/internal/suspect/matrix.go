package suspect

import (
	"iter"
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/celltext"
	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
)

// Line is a row or a column of a matrix that has been read as a performer or a task.
type Line struct {
	Label  string
	Pairs  int       // how many tasks the performer can do, or how many performers can do the task
	Row    sheet.Row // of a performer; only the first and the last have it
	Column int       // of a task
}

func labels(lines []Line) iter.Seq[string] {
	return func(yield func(string) bool) {
		for k := 0; k < len(lines) && yield(lines[k].Label); {
			k++
		}
	}
}

// hasSibling reports whether another label is of the same kind, as "t2" is for "t1" and "Zone B" for "Zone A". A row or a column with
// such a label is one of the ordinary ones.
func hasSibling(label string, all iter.Seq[string]) bool {
	stem, family := heading.Stem(label), heading.Family(label)
	for other := range all {
		if other != label && (heading.Stem(other) == stem || family != "" && heading.Family(other) == family) {
			return true
		}
	}
	return false
}

// Matrix states the assumptions about a matrix that has been read: that its rows are the performers, that none of them describes
// the tasks, and that no column describes the performers.
func Matrix(t *table.Table, performers, tasks []Line) {
	if len(performers) < 2 || len(tasks) == 0 {
		return
	}
	if !turnedRound(t, performers, tasks) && !t.Denied["demand"] && !t.NoNames {
		for _, k := range []int{0, len(performers) - 1} {
			rowOfNeeds(t, k, performers, tasks)
		}
	}
	for k := 0; k < len(tasks) && !t.NoHeader && len(t.Assumptions) < input.MostAssumptions; k++ {
		if !columnOfNumbers(t, k, tasks) {
			columnOfStatus(t, k, tasks, len(performers))
		}
	}
}

// orientation is positive if words say that a matrix's rows are performers, and negative if tasks. The corner's word counts most,
// and then the word that the labels of the rows or of the columns begin with, as in "Site 1" and "Site 2".
func orientation(t *table.Table, performers, tasks []Line) int {
	family := func(lines []Line) int {
		if word := heading.Family(lines[0].Label); word != "" && word == heading.Family(lines[len(lines)-1].Label) && len(word) > 1 {
			return heading.LikelySide(word)
		}
		return 0
	}
	corner := t.Header.Cell(t.Assigned("name"))
	if side := heading.LikelySide(corner); side != 0 && !strings.ContainsAny(corner, `/\`) {
		return side
	}
	if rows, columns := family(performers), family(tasks); rows < 0 && columns > 0 {
		return -1
	}
	return 0
}

// isOriented reports whether a flag says which way round a matrix is, or that does not matter because both sides have the same names.
func isOriented(t *table.Table, performers, tasks []Line) bool {
	return t.Transpose || t.Format == input.Matrix || t.Columns["performer"] != "" || performers[0].Label == tasks[0].Label
}

// turnedRound states an assumption if the labels suggest that the rows are the tasks, and reports whether it did.
func turnedRound(t *table.Table, performers, tasks []Line) bool {
	if isOriented(t, performers, tasks) || orientation(t, performers, tasks) >= 0 {
		return false
	}
	t.Assume("--transpose", "The rows, such as %q, are taken for the performers, though their labels suggest tasks. If that is right, --format matrix says so.",
		input.Excerpt(performers[0].Label))
	return true
}

// rowOfNeeds states an assumption about the first or the last row, if that may say what each task needs. Such a row usually can do
// everything, and so becomes a team of one. It may also hold numbers where all others hold marks.
func rowOfNeeds(t *table.Table, k int, performers, tasks []Line) {
	const leastTasks = 3
	p := performers[k]
	holdsNumbers := func(row sheet.Row) bool {
		return slices.ContainsFunc(tasks, func(task Line) bool { return celltext.LooksNumeric(row.Cell(task.Column)) })
	}
	isDescribed := p.Row.Cell(t.Assigned("cost"))+p.Row.Cell(t.Assigned("capacity")) != ""
	if p.Pairs == 0 || isDescribed || t.IsAssumedAbout(p.Label) || t.KeepsEveryPair() {
		return
	}
	isEven := !slices.ContainsFunc(tasks, func(task Line) bool { return p.Row.Cell(task.Column) != p.Row.Cell(tasks[0].Column) })
	doesAll := p.Pairs == len(tasks) && len(tasks) >= leastTasks && len(performers) > 2 && (t.Radius == "" || isEven) &&
		!slices.ContainsFunc(performers[1:len(performers)-1], func(other Line) bool { return other.Pairs == len(tasks) })
	isUnlike := holdsNumbers(p.Row) && len(performers) > 2 && !slices.ContainsFunc(t.Sample, func(row sheet.Row) bool {
		return row.Cell(t.Assigned("name")) != p.Label && holdsNumbers(row)
	})
	isWorded := heading.Copies.Fits(p.Label) && 2*p.Pairs > len(tasks) || heading.Demand.Fits(p.Label) || heading.Weight.Fits(p.Label)
	canTurn := !isOriented(t, performers, tasks) && orientation(t, performers, tasks) == 0 && !heading.IsKnown(t.Header.Cell(t.Assigned("name")))
	if (isUnlike || isWorded || doesAll) && !hasSibling(p.Label, labels(performers)) {
		turned, remedy := "", "--ignore "+input.ListArgument(p.Label)
		if holdsNumbers(p.Row) {
			remedy = "--columns " + roleOfRow(p.Label) + "=" + input.Argument(p.Label)
		}
		if canTurn {
			turned = " If every row is a task, give --transpose."
		}
		t.Assume(remedy, "%q is taken for a performer, who can do %d of the %d tasks, and not for what the tasks need.%s "+
			"If it is a performer, --columns demand= says so.", input.Header(p.Label), p.Pairs, len(tasks), turned)
	}
}

// roleOfRow returns what a row of numbers about the tasks most likely gives.
func roleOfRow(label string) string {
	switch {
	case heading.Weight.Fits(label):
		return "weight"
	case heading.Demand.Fits(label):
		return "demand"
	}
	return "copies"
}

// columnOfNumbers states an assumption about a task whose numbers may be the performers' costs or capacities, and reports whether
// it did. The header suggests that, or the column is the first or the last and its numbers dwarf all the others.
func columnOfNumbers(t *table.Table, k int, tasks []Line) bool {
	const dwarfs = 3
	header, isOuter := tasks[k].Label, k == 0 || k == len(tasks)-1
	if !t.FiltersValues() || !isOuter && (k > 2 && k < len(tasks)-3) || t.IsAssumedAbout(header) || len(tasks) < 3 {
		return false
	}
	numbers, largest := quantities(t.SampleCells(tasks[k].Column)), 0.0
	if numbers == nil {
		return false
	}
	for _, other := range tasks[:min(len(tasks), 100)] {
		if theirs := quantities(t.SampleCells(other.Column)); other.Column != tasks[k].Column {
			largest = slices.Max(append(theirs, largest, 1))
		}
	}
	role, isLarger := "cost", slices.Min(numbers) > dwarfs*largest || t.Radius == "" && slices.Max(numbers) > dwarfs*largest
	switch isLarge := slices.Max(numbers) > largest || t.Radius != ""; {
	case heading.Cost.Fits(header) && isLarge:
	case heading.Capacity.Fits(header) && isLarge:
		role = "capacity"
	case !isOuter || !isLarger || hasSibling(header, labels(tasks)):
		return false
	}
	if !t.Denied[role] {
		t.Assume("--columns "+role+"="+input.Argument(header), "%q is taken for a task, though its numbers may describe the performers. If it is a task, --columns %s= says so.",
			input.Header(header), role)
	}
	return true
}

// columnOfStatus states an assumption about a task that may be a remark on the performers, such as "Off sick". Taken for a task,
// it would force the absent performer into the team. The signs are, in the first or the last column:
//
//   - It singles out one performer, by a yes or by a no, and no other column does.
//   - Its marks are unlike those of every other column, such as "yes" beside "x".
//
// A header that asks a question or has a word for absence is a sign in any column.
func columnOfStatus(t *table.Table, k int, tasks []Line, performers int) {
	const leastLines = 4
	task := tasks[k]
	isOuter := (k == 0 || k == len(tasks)-1) && len(tasks) >= leastLines && performers >= leastLines && t.Radius == ""
	isWorded := len(tasks) < 1000 && (heading.Absent.Fits(task.Label) && task.Pairs*2 <= performers || heading.Present.Fits(task.Label) && task.Pairs*2 >= performers && len(heading.Words(task.Label)) == 1 ||
		strings.HasSuffix(task.Label, "?") && !strings.HasSuffix(tasks[(k+1)%len(tasks)].Label, "?"))
	if !isOuter && !isWorded || task.Pairs == performers || t.IsAssumedAbout(task.Label) || t.AnyCell(task.Column, func(cell string) bool { return !celltext.IsMark(cell) }) {
		return
	}
	holdsForAnother := func(holds func(Line) bool) bool {
		return slices.ContainsFunc(tasks, func(other Line) bool { return other.Column != task.Column && holds(other) })
	}
	singlesOut := task.Pairs == 1 && !holdsForAnother(func(other Line) bool { return other.Pairs <= 1 }) ||
		task.Pairs == performers-1 && !holdsForAnother(func(other Line) bool { return other.Pairs >= performers-1 })
	cells := t.SampleCells(task.Column)
	yes := slices.IndexFunc(cells, func(cell string) bool { return celltext.Marks[celltext.Key(cell)] })
	isUnlike := yes >= 0 && !holdsForAnother(func(other Line) bool {
		return t.AnyCell(other.Column, func(cell string) bool { return celltext.Key(cell) == celltext.Key(cells[yes]) })
	})
	role := statusRole(task.Label)
	if role == "excluded" && 2*task.Pairs > performers {
		role = "available"
	}
	if (isWorded || singlesOut || isUnlike) && !hasSibling(task.Label, labels(tasks)) && !t.Denied[role] && len(task.Label) > 2 {
		t.Assume("--columns "+role+"="+input.Argument(task.Label), "%q is taken for a task that %d of the %d performers can do, and not for a remark on who is available. "+
			"If it is a task, --columns %s= says so.", input.Header(task.Label), task.Pairs, performers, role)
	}
}
