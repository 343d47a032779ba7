// Package celltext tells what kind of value a cell holds, from its text alone: a mark, a number, a level of skill, or a word
// for nothing. A mark is a value that plainly means yes or no, such as "x", "1", "no" or an empty cell.
package celltext

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"github.com/muster/muster/format/internal/heading"
)

// Marks maps the Key of each mark to whether it means yes. Any other value needs --accept or --radius. The "х" is Cyrillic.
var Marks = func() map[string]bool {
	known := map[string]bool{"": false}
	for _, yes := range strings.Fields("1 x yes y true ✓ ✔ ☑ ✅ √ 🗸 х да истина wahr ja vrai oui") {
		known[yes] = true
	}
	for _, no := range strings.Fields("0 no n false - – — ☐ нет ложь falsch nein faux non") {
		known[no] = false
	}
	for cross := range Crosses {
		known[cross] = false
	}
	return known
}()

// OtherAnswers are yes and no in more languages. They are too like names to be Marks, and only make a column suspect.
var OtherAnswers = heading.WordsOf("sí si sì sim não nao tak nie nee nej nei ano ne evet hayır igen nem kyllä ei jah ναι όχι ya tidak áno כן לא نعم لا da nu так ні 是 否 はい いいえ 예 아니오 t f j")

// Ticks mean yes and Crosses mean no. Exes, the Latin and the Cyrillic x, mean yes unless the rest of the table puts that in
// doubt.
var (
	Ticks   = heading.WordsOf("✓ ✔ ☑ ✅ √ 🗸")
	Crosses = heading.WordsOf("❌ ✗ ✘ ✖ ✕ × ❎ ☒ ⨯ 🗙")
	Exes    = heading.WordsOf("x х")
	noRoute = heading.WordsOf("- – — inf +inf infinity ∞ na n/a #n/a <na> nan null none nil \\n unreachable -1 -99 -999 -9999 -99999")
)

// Key returns one spelling for values that mean the same, such as "X" and "x", "yes." and "yes", or "2,0" and "2".
func Key(cell string) string {
	if number, isNumber := AsNumber(cell); isNumber {
		return strconv.FormatFloat(number, 'g', -1, 64)
	}
	key := strings.ToLower(width.Fold.String(strings.TrimSuffix(strings.TrimSpace(cell), "\ufe0f")))
	return cmp.Or(strings.TrimSuffix(key, "."), key)
}

// IsMark reports whether a cell plainly means yes or no. An empty cell means no.
func IsMark(cell string) bool {
	_, known := Marks[Key(cell)]
	return known
}

// IsMarkOrNumber reports whether a cell that is not empty holds a mark or a number, and so probably not a name.
func IsMarkOrNumber(cell string) bool { return cell != "" && (IsMark(cell) || LooksNumeric(cell)) }

// IsNoRoute reports whether a cell among distances says that there is no route, as "inf", "n/a" and "-1" do.
func IsNoRoute(cell string) bool {
	return cell != "" && (cell[0] < '0' || cell[0] > '9') && noRoute.Has(Key(cell)) // this runs for every distance
}

// IsConflict reports whether a cell holds a word for a conflict of interest.
func IsConflict(cell string) bool { return heading.ByRole["conflict"].Has(heading.Key(cell)) }

// IsRefusal reports whether a value can only mean "cannot".
func IsRefusal(cell string) bool {
	yes, known := Marks[Key(cell)]
	return known && !yes || IsConflict(cell)
}

// Levels are words that grade a performer, and so are not the names of tasks.
var Levels = heading.WordsOf("maybe high medium low none expert advanced intermediate basic beginner novice senior junior good poor partial partly learning trained ok")

// NoTasks and AllTasks are words that stand for no tasks, or for all of them, where one fills a cell. Taken for a task's
// name, such a word would force its performer into the team.
var (
	NoTasks  = heading.WordsOf("none n/a #n/a <na> nan null nil - – —")
	AllTasks = heading.WordsOf("all any everything anything *")
)

// IsNoName reports whether a cell cannot be a name or an ID: it is empty, a negative number or a fraction.
func IsNoName(cell string) bool {
	number, isNumber := AsNumber(cell)
	return cell == "" || isNumber && (number < 0 || strings.ContainsAny(cell, ".,") && cell[0] != '0' && number != float64(int64(number))) || strings.HasPrefix(cell, "0.")
}

// IsEmpty reports whether a cell is empty.
func IsEmpty(cell string) bool { return cell == "" }

// AreDistinct reports whether no two cells are equal.
func AreDistinct(cells []string) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(cells)))) == len(cells)
}
