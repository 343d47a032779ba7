package format

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/internal/text"
)

// marks are the values that need no --accept, in small letters. The "х" is Cyrillic.
var marks = func() map[string]bool {
	known := map[string]bool{"": false}
	for _, yes := range strings.Fields("1 x yes y true ✓ ✔ ☑ ✅ √ х да истина wahr ja vrai oui") {
		known[yes] = true
	}
	for _, no := range strings.Fields("0 no n false - – — ☐ нет ложь falsch nein faux non") {
		known[no] = false
	}
	return known
}()

// markKey spells alike the values that mean the same, such as "X" and "x", or "2,0" and "2".
func markKey(cell string) string {
	if number, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64); err == nil && looksNumeric(cell) {
		return strconv.FormatFloat(number, 'g', -1, 64)
	}
	return strings.ToLower(strings.TrimSuffix(strings.TrimSpace(cell), "\ufe0f"))
}

func isMark(cell string) bool {
	_, known := marks[markKey(cell)]
	return known
}

func isMarkOrNumber(cell string) bool { return cell != "" && (isMark(cell) || looksNumeric(cell)) }

func looksNumeric(cell string) bool {
	return strings.ContainsAny(cell, "0123456789") && !strings.ContainsFunc(cell, func(r rune) bool { return unicode.IsLetter(r) && r != 'e' && r != 'E' })
}

// judge says which values mean "can do".
type judge struct {
	*table
	radius  float64         // in the values' unit, if they are distances
	verdict map[string]bool // of each value seen
}

func (t *table) newJudge(header string) *judge {
	j := &judge{table: t, verdict: map[string]bool{}}
	if t.Radius != "" {
		j.radius = t.radiusIn(header)
	}
	return j
}

func (j *judge) can(row sheet.Row, column int) bool {
	cell := row.Cell(column)
	if cell == "" {
		return false
	}
	if j.Radius != "" {
		if slices.Contains([]string{"-", "–", "inf", "Inf", "∞", "NA", "N/A", "n/a", "NaN"}, cell) {
			return false
		}
		return j.amount(row, column, "distance") <= j.radius*(1+1e-12)
	}
	can, seen := j.verdict[cell]
	if exact := row.ExactCell(column); seen && exact == "" {
		return can
	} else if len(j.Accept) > 0 {
		can = slices.ContainsFunc(j.Accept, func(value string) bool {
			return markKey(value) == markKey(cell) || exact != "" && markKey(value) == exact
		})
	} else if can, seen = marks[markKey(cmp.Or(exact, cell))]; !seen {
		j.failAt(row, column, "%q under %q is neither yes (1, x, yes, true, a tick) nor no (0, no, false, empty). List all the values that mean "+
			`"can do", as in --accept 1,x,%[1]q; or give --radius if they are distances; or leave the column out with --ignore %[2]q`,
			excerpt(cell), excerpt(j.header.Cell(column)))
	}
	if len(j.verdict) < 1000 {
		j.verdict[cell] = can
	}
	return can
}

// finish says how the values were read.
func (j *judge) finish() {
	if len(j.Accept) == 0 {
		return
	}
	byVerdict := map[bool][]string{}
	for _, value := range slices.Sorted(maps.Keys(j.verdict)) {
		byVerdict[j.verdict[value]] = append(byVerdict[j.verdict[value]], "'"+value+"'")
	}
	if len(byVerdict[true]) == 0 && len(byVerdict[false]) > 0 {
		j.fail(fmt.Errorf("no value is among those of --accept; the values are %s", text.List(byVerdict[false], 10)))
	}
	j.note("can do: %s", text.List(byVerdict[true], 6))
	if len(byVerdict[false]) > 0 {
		j.note("cannot: %s", text.List(byVerdict[false], 6))
	}
}

// A number such as 1,234 or 1.234 is a thousand and more in one country, and a little over 1 in another.
var (
	eitherWay = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}[.,]\d{3}$`)
	grouped   = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}(?:(?:,\d{3})+(?:\.\d*)?|(?:\.\d{3})+(?:,\d*)?|(?:[ '’\x{a0}\x{202f}]\d{3})+(?:[.,]\d*)?)$`)
	fraction  = regexp.MustCompile(`^[-+]?\d*([.,])\d+$`)
)

// number reads a cell that is not empty.
func (t *table) number(row sheet.Row, column int, what string) float64 {
	cell := row.ExactCell(column)
	if cell == "" {
		cell = t.normalise(row, column, what)
	}
	number, err := strconv.ParseFloat(cell, 64)
	if err != nil || !looksNumeric(cell) {
		t.failAt(row, column, "the %s %q is not a number; correct it, or if %q is not the %[1]s, say which is with --columns", what, excerpt(row.Cell(column)), t.header.Cell(column))
		return 0
	}
	return number
}

func (t *table) normalise(row sheet.Row, column int, what string) string {
	cell := row.Cell(column)
	if at := strings.IndexByte(cell, '.'); strings.Trim(cell, "0123456789.") == "" && at == strings.LastIndexByte(cell, '.') && (at < 0 || at != len(cell)-4) {
		return cell
	}
	cell = strings.Replace(strings.TrimFunc(cell, func(r rune) bool { return unicode.Is(unicode.Sc, r) || unicode.IsSpace(r) || r == '°' }), "−", "-", 1)
	point := "," // what stands before the fraction, if anything does
	switch last := strings.LastIndexAny(cell, ".,"); {
	case eitherWay.MatchString(cell):
		if point = t.decimalPoint(column, what, cell[last:last+1]); point == "" {
			t.failAt(row, column, `the %s %s could have a thousands separator or a decimal one; say which is decimal, with --decimal "." or --decimal ","`, what, cell)
		}
	case !grouped.MatchString(cell):
		return strings.Replace(cell, ",", ".", 1)
	case last >= 0 && strings.Count(cell, cell[last:last+1]) == 1:
		point = cell[last : last+1]
	default:
		point = ""
	}
	return strings.Map(func(r rune) rune {
		switch {
		case string(r) == point:
			return '.'
		case r == '-' || unicode.IsDigit(r):
			return r
		}
		return -1
	}, cell)
}

// decimalPoint settles a number that could be read either way: by the flag, by the column's other numbers, or by the
// file's separator. It returns "" if none of them does.
func (t *table) decimalPoint(column int, what, seen string) string {
	if t.Decimal != "" || what == "latitude" || what == "longitude" {
		return cmp.Or(t.Decimal, seen)
	}
	point, known := t.points[column]
	for k := 0; !known && point == "" && k < len(t.sample); k++ {
		if match := fraction.FindStringSubmatch(t.sample[k].Cell(column)); match != nil && !eitherWay.MatchString(match[0]) {
			point = match[1]
		}
	}
	t.points[column] = point
	counted := what == "capacity" || what == "demand" || what == "copies" || what == "units"
	if point == "" && (seen == "." && t.Sheet.Separator != ';' || seen == "," && t.Sheet.Separator == ';' && !counted) {
		return seen
	}
	return point
}

func (t *table) amount(row sheet.Row, column int, what string) float64 {
	number := t.number(row, column, what)
	if number < 0 {
		t.failAt(row, column, "the %s is %s; use 0 or more", what, row.Cell(column))
	}
	return math.Abs(number)
}

func (t *table) whole(row sheet.Row, column int, what string) int {
	number := t.amount(row, column, what)
	if number != math.Trunc(number) || number > 1e15 {
		t.failAt(row, column, "the %s is %s; use a whole number", what, row.Cell(column))
		return 0
	}
	return int(number)
}

func (t *table) truth(row sheet.Row, column int, what string) bool {
	truth, known := marks[markKey(cmp.Or(row.ExactCell(column), row.Cell(column)))]
	if !known {
		t.failAt(row, column, "%s is %q; use yes or no", what, excerpt(row.Cell(column)))
	}
	return truth
}
