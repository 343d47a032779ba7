package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/muster/muster/format/internal/heading"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/problem"
)

// unit is one of length or of time. Its size is in metres or seconds, and 0 if only its kind is known.
type unit struct {
	name   string
	size   float64
	isTime bool
}

var units = func() map[string]unit {
	all := map[string]unit{}
	for isTime, sizes := range map[bool]map[string]float64{
		false: {
			"m metre metres meter meters mtr м метры": 1, "km kms kilometre kilometres kilometer kilometers kilomètres км": 1000, "mi mile miles": 1609.344,
			"ft foot feet": 0.3048, "yd yds yard yards": 0.9144, "nmi nm nautical": 1852, "cm": 0.01, "mm": 0.001,
			"distance dist length entfernung distanz distancia расстояние": 0,
		},
		true: {
			"s sec secs second seconds sek sekunden сек": 1, "min mins minute minutes minuten minutos мин минуты": 60, "h hr hrs hour hours std stunden ч": 3600,
			"ms millis milliseconds": 0.001, "days": 86400,
			"time times duration traveltime drivetime tt eta zeit fahrzeit dauer durée tiempo время": 0,
		},
	} {
		for names, size := range sizes {
			for name := range strings.FieldsSeq(names) {
				all[name] = unit{name, size, isTime}
			}
		}
	}
	return all
}()

// symbol returns the usual short name, or "" if the size is not known.
func (u unit) symbol() string {
	for _, name := range strings.Fields("m km mi ft yd nmi cm mm s min h ms days") {
		if units[name].size == u.size && units[name].isTime == u.isTime {
			return name
		}
	}
	return ""
}

// unitIn returns the last unit that a header names, or else the kind of measure. A leading "min" is a minimum.
func unitIn(header string) (found unit) {
	words := heading.Words(header)
	for k, word := range words {
		u, known := units[word]
		isMinimum := word == "min" && (k+1 < len(words) && k == 0 || found.size > 0)
		if known && !isMinimum && found.name != "nautical" && (u.size > 0 || found.size == 0) && (word != "s" && word != "h" || k == len(words)-1) {
			found = u
		}
	}
	return found
}

func isMeasure(header string) bool {
	return unitIn(header).name != "" && len(header) > 1 || heading.Rank("value", header) >= 0 || routeCosts.AppearsIn(header)
}

var routeCosts = heading.WordsOf("cost impedance weight")

// unitOf returns the unit of a table's values: that of the first header, of all the others, or of the title.
func unitOf(headers []string, titles string) unit {
	own, title := unitIn(headers[0]), unitIn(titles)
	if rest := headers[1:]; own.size == 0 && len(rest) > 0 && len(heading.Words(rest[0])) > 1 && len(rest[0]) > 3 {
		shared := unitIn(rest[0])
		if shared.size > 0 && !slices.ContainsFunc(rest, func(header string) bool { return unitIn(header) != shared }) {
			return shared
		}
	}
	if own.size == 0 && len(title.name) > 1 && (own.name == "" || own.isTime == title.isTime) {
		return title
	}
	return own
}

// measureColumn returns the column that suits the radius, where the usual header for a value is missing or of the other kind.
func (t *table) measureColumn() int {
	_, given := parseRadius(t.Options, &t.Log)
	fits := func(column int) bool {
		u := unitIn(t.header.Cell(column))
		return given.size == 0 || u.name == "" || u.isTime == given.isTime
	}
	if column := t.find("value"); column != noColumn && fits(column) {
		return column
	}
	if measures := slices.DeleteFunc(t.freeColumns(), func(column int) bool { return unitIn(t.header.Cell(column)).name == "" || !fits(column) }); len(measures) == 1 {
		return measures[0]
	}
	return noColumn
}

// parseRadius returns --radius as a number, and its unit if it has one. The radius "min" keeps every pair, so it is infinite.
func parseRadius(options input.Options, log *input.Log) (float64, unit) {
	if options.KeepsEveryPair() {
		return math.Inf(1), unit{}
	}
	given := strings.ToLower(strings.TrimSpace(options.Radius))
	digits := strings.TrimRightFunc(given, unicode.IsLetter)
	radius, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
	u := units[given[len(digits):]]
	if err != nil || radius < 0 || math.IsInf(radius, 0) || u.size == 0 && digits != given {
		log.Fail(fmt.Errorf("--radius is %q; write a length such as 5km, 800m, 3mi, 500ft or 2nmi, a time such as 90s, 15min or 2h, a number, or min for the least", options.Radius))
	}
	return radius, u
}

// Radius is --radius, converted to the unit of the input's distances.
type Radius struct {
	Limit       float64
	Symbol      string // the symbol of that unit, such as "km", or "" if the unit is not known
	Description string // how distances are measured, for Layout.Units
}

// Excludes reports whether a distance is beyond the radius. It allows for the rounding error of converting the radius, so
// that a distance that equals the radius in another unit is kept.
func (r Radius) Excludes(distance float64) bool { return distance > r.Limit*(1+1e-12) }

// radiusIn converts --radius to theirs, the unit of the input's distances. A radius without a unit is taken to be in that
// unit already. If only the radius has a unit, lengths are taken for metres, and times are refused because they have no
// customary unit. The header is the one that the refusal suggests adding a unit to.
func radiusIn(options input.Options, log *input.Log, theirs unit, header string) Radius {
	limit, given := parseRadius(options, log)
	r := Radius{Limit: limit, Symbol: theirs.symbol()}
	kind := map[bool]string{false: "length", true: "time"}
	switch {
	case options.KeepsEveryPair():
		r.Description = "every pair, in the table's own unit"
		log.Note("every pair kept")
		return r
	case given.size == 0:
		r.Description = "within " + decimal.String(limit) + ", in the table's own unit"
		if theirs.size > 0 {
			r.Description += " (" + theirs.name + ")"
		}
		log.Note("within %s", decimal.String(limit))
		return r
	case theirs.name != "" && theirs.isTime != given.isTime:
		log.Fail(fmt.Errorf("--radius %s is a %s, but the table's numbers are %ss (%s); give a %[3]s, or name another column with --columns value=HEADER",
			options.Radius, kind[given.isTime], kind[theirs.isTime], theirs.name))
	case theirs.size == 0 && given.isTime:
		log.Fail(fmt.Errorf("the table does not say whether its times are seconds, minutes or hours; give --radius as a bare number in their unit, "+
			"or put the unit in a header, as in %q", input.Excerpt(cmp.Or(header, "time"))+" (min)"))
	}
	if theirs.size == 0 {
		theirs, r.Symbol = units["metres"], "m"
	}
	r.Limit = limit * given.size / theirs.size
	r.Description = fmt.Sprintf("within %s, taking the table's numbers for %s", strings.TrimSpace(options.Radius), theirs.name)
	log.Note("%s", r.Description)
	return r
}

// parseJSONWithin reads JSON, and drops the pairs beyond any radius, or whose scores are not accepted.
func parseJSONWithin(data []byte, options input.Options) (*problem.Instance, []string, error) {
	in, err := parseJSON(data, options)
	if err == nil && len(options.Accept) > 0 && in.HasScores() {
		notes, err := acceptScores(in, options)
		return in, notes, err
	}
	if err != nil || options.Radius == "" {
		return in, nil, err
	}
	if !in.HasDistances() {
		return nil, nil, errors.New(`--radius needs distances, and this JSON has none; give each performer "distances", or leave the flag out`)
	}
	log, theirs := &input.Log{}, units[strings.ToLower(in.Unit)]
	if _, given := parseRadius(options, log); given.size > 0 && theirs.size == 0 && (given.isTime || in.Unit != "") {
		return nil, nil, errors.New(`the JSON does not give its distances a "unit" such as "m" or "min"; add one, or give --radius as a bare number`)
	}
	radius := radiusIn(options, log, theirs, "")
	for i := range in.Performers {
		p, kept := &in.Performers[i], 0
		if len(p.Distances) != len(p.Tasks) || p.Scores != nil && len(p.Scores) != len(p.Tasks) {
			return nil, nil, in.Validate()
		}
		for k, distance := range p.Distances {
			if radius.Excludes(distance) {
				continue
			}
			if p.Tasks[kept], p.Distances[kept] = p.Tasks[k], distance; p.Scores != nil {
				p.Scores[kept] = p.Scores[k]
			}
			kept++
		}
		p.Tasks, p.Distances, p.Scores = p.Tasks[:kept], p.Distances[:kept], p.Scores[:min(kept, len(p.Scores))]
	}
	in.Unit = cmp.Or(in.Unit, radius.Symbol)
	return in, log.Notes, log.Err
}
