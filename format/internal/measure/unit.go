package measure

import (
	"slices"
	"strings"

	"github.com/muster/muster/format/internal/heading"
)

// Unit is one of length or of time. Its size is in metres or seconds, and 0 if only its kind is known.
type Unit struct {
	Name   string
	Size   float64
	IsTime bool
}

var ByName = func() map[string]Unit {
	all := map[string]Unit{}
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
				all[name] = Unit{name, size, isTime}
			}
		}
	}
	return all
}()

// symbol returns the usual short name, or "" if the size is not known.
func (u Unit) symbol() string {
	for _, name := range strings.Fields("m km mi ft yd nmi cm mm s min h ms days") {
		if ByName[name].Size == u.Size && ByName[name].IsTime == u.IsTime {
			return name
		}
	}
	return ""
}

// UnitIn returns the last unit that a header names, or else the kind of measure. A leading "min" is a minimum.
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

func IsMeasure(header string) bool {
	return UnitIn(header).Name != "" && len(header) > 1 || heading.Rank("value", header) >= 0 || routingWords.AppearsIn(header)
}

var routingWords = heading.WordsOf("cost impedance weight")

// UnitOfValues returns the unit of a table's values: that of the first header, of all the others, or of the title.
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
