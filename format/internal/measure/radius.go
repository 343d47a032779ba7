package measure

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/internal/decimal"
)

// ParseRadius returns --radius as a number, and its unit if it has one. The radius "min" keeps every pair, so it is infinite.
func ParseRadius(options input.Options, log *input.Log) (float64, Unit) {
	if options.KeepsEveryPair() {
		return math.Inf(1), Unit{}
	}
	given := strings.ToLower(strings.TrimSpace(options.Radius))
	digits := strings.TrimRightFunc(given, unicode.IsLetter)
	radius, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	u := ByName[given[len(digits):]]
	if err != nil || radius < 0 || math.IsInf(radius, 0) || u.Size == 0 && digits != given {
		log.Fail(fmt.Errorf("--radius is %q; write a length such as 5km, 800m, 3mi, 500ft or 2nmi, a time such as 90s, 15min or 2h, a number, or min for the least", options.Radius))
	}
	return radius, u
}

// Radius is --radius, converted to the unit of the input's distances.
type Radius struct {
	Limit       float64
	Symbol      string // the symbol of that unit, such as "km", or "" if the unit is not known
	Description string // how distances are measured, for Layout.Units
	Guessed     bool   // the radius has a unit and the input none, so the input's numbers were taken for metres
}

// Farthest returns the largest distance that is within the radius. It is a little over Limit, so that rounding in the
// conversion between units does not drop a distance that equals the radius.
func (r Radius) Farthest() float64 { return r.Limit * (1 + 1e-12) }

// ConvertRadius converts --radius to theirs, the unit of the input's distances. A radius without a unit is taken to be in that
// unit already. If only the radius has a unit, lengths are taken for metres, and times are refused because they have no
// customary unit. The header is the one that the refusal suggests adding a unit to.
func ConvertRadius(options input.Options, log *input.Log, theirs Unit, header string) Radius {
	limit, given := ParseRadius(options, log)
	r := Radius{Limit: limit, Symbol: theirs.symbol()}
	kind := map[bool]string{false: "length", true: "time"}
	switch {
	case options.KeepsEveryPair():
		r.Description = "every pair, in the table's own unit"
		log.Note("every pair kept")
		return r
	case given.Size == 0:
		r.Description = "within " + decimal.String(limit) + ", in the table's own unit"
		if theirs.Size > 0 {
			r.Description += " (" + theirs.Name + ")"
		}
		log.Note("within %s", decimal.String(limit))
		return r
	case theirs.Name != "" && theirs.IsTime != given.IsTime:
		log.Fail(fmt.Errorf("--radius %s is a %s, but the table's numbers are %ss (%s); give a %[3]s, or name another column with --columns value=HEADER",
			options.Radius, kind[given.IsTime], kind[theirs.IsTime], theirs.Name))
	case theirs.Size == 0 && given.IsTime:
		log.Fail(fmt.Errorf("the table does not say whether its times are seconds, minutes or hours; give --radius as a bare number in their unit, "+
			"or put the unit in a header, as in %q", input.Excerpt(cmp.Or(header, "time"))+" (min)"))
	}
	if theirs.Size == 0 {
		theirs, r.Symbol, r.Guessed = ByName["metres"], "m", true
	}
	r.Limit = limit * given.Size / theirs.Size
	r.Description = fmt.Sprintf("within %s, taking the table's numbers for %s", strings.TrimSpace(options.Radius), theirs.Name)
	log.Note("%s", r.Description)
	return r
}

// CheckGuess states the assumption that the distances are metres, if that was a guess and there is a sign against it: the radius
// then rules out no pair at all, or the header has something in brackets that may be an unknown unit.
func (r Radius) CheckGuess(options input.Options, log *input.Log, header string, ruledOut bool) {
	if !r.Guessed || ruledOut && !strings.ContainsAny(header, "([") {
		return
	}
	sign := ""
	if !ruledOut {
		sign = ", and so every pair is within " + strings.TrimSpace(options.Radius)
	}
	log.Assume("--radius NUMBER", "The unit of the distances is not known, so they are taken for metres%s. A radius without a unit is in the table's own unit.", sign)
}
