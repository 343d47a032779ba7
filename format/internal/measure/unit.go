// Package measure finds units of length and time in headers, and converts --radius to the unit of an input's distances.
package measure

import (
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/heading"
)

// Unit is a unit of length or of time. Its Size is in metres or seconds. A Size of 0 means that only the kind is known, as
// from the header "Duration".
type Unit struct {
	Name   string
	Size   float64
	IsTime bool
}

// ByName maps each word for a unit, or for a kind of measure, to its Unit.
var ByName = func() map[string]Unit {
	all := map[string]Unit{}
	for isTime, sizes := range map[bool]map[string]float64{
		false: {
			"m metre metres meter meters mtr м метры metros metri mètres метров": 1, "km kms kilometre kilometres kilometer kilometers kilomètres км kilómetros kilometros quilômetros quilómetros chilometri kilometry километры километров 公里": 1000,
			"mi mile miles meilen millas milhas miglia мили миль": 1609.344,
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
				all[name] = Unit{name, size, isTime}
			}
		}
	}
	return all
}()

// symbol returns the unit's usual short name, such as "km", or "" if its size is not known.
func (u Unit) symbol() string {
	for _, name := range strings.Fields("m km mi ft yd nmi cm mm s min h ms days") {
		if ByName[name].Size == u.Size && ByName[name].IsTime == u.IsTime {
			return name
		}
	}
	return ""
}

// UnitIn returns the last unit that a header names, or else its kind of measure, or else the zero Unit. The "min" of "Min
// distance" or of "km min" is a minimum, and not minutes.
func UnitIn(header string) (found Unit) {
	words := heading.Words(header)
	for k, word := range words {
		u, known := ByName[word]
		isMinimum := word == "min" && (k+1 < len(words) && k == 0 || found.Size > 0)
		if known && !isMinimum && found.Name != "nautical" && (u.Size > 0 || found.Size == 0) && (word != "s" && word != "h" || k == len(words)-1) {
			found = u
		}
	}
	return found
}

// IsMeasure reports whether a header suggests a value for each pair, such as a distance, a time or a bid.
func IsMeasure(header string) bool {
	return UnitIn(header).Name != "" && len(header) > 1 || heading.Rank("value", header) >= 0 || routingWords.AppearsIn(header)
}

// routingWords are what routing tools call a distance.
var routingWords = heading.WordsOf("cost impedance weight")

// UnitOfValues returns the unit of a table's values. The first header is that of the column of values, or a matrix's corner,
// and any others are the matrix's tasks. If the first names no unit, the unit is one that all the others share, or else one
// in the titles above the table.
func UnitOfValues(headers []string, titles string) Unit {
	own, title := UnitIn(headers[0]), UnitIn(titles)
	if rest := headers[1:]; own.Size == 0 && len(rest) > 0 && len(heading.Words(rest[0])) > 1 && len(rest[0]) > 3 {
		shared := UnitIn(rest[0])
		if shared.Size > 0 && !slices.ContainsFunc(rest, func(header string) bool { return UnitIn(header) != shared }) {
			return shared
		}
	}
	if own.Size == 0 && len(title.Name) > 1 && (own.Name == "" || own.IsTime == title.IsTime) {
		return title
	}
	return own
}
