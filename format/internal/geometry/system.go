package geometry

import (
	_ "embed"
	"regexp"
	"strconv"
	"strings"
)

// inFeet and inOtherUnits are the codes, alone or in ranges, of the projected systems whose unit is not the metre. They are from
// the EPSG dataset 11.022 and Esri's codes, as the PROJ library has them. The kinds of feet differ by a few parts in a million,
// and count as one.
var (
	//go:embed feet.txt
	inFeet       string
	inOtherUnits = "2066 3139-3140 3167 5472 22300 24370-24374 24382 24571 27291-27292 29871 30200 102064 102068-102069 102934-102950"
)

var systemCode = regexp.MustCompile(`(?i)(?:^|(?:EPSG|ESRI|SRID)\W(?:.*\W)?)(\d{4,6})$`)

// CodeOf returns the number of a coordinate reference system with a name such as "EPSG:2263" or "SRID=2263", or 0.
func CodeOf(system string) (code int) {
	if match := systemCode.FindStringSubmatch(system); match != nil {
		code, _ = strconv.Atoi(match[1])
	}
	return code
}

// UnitOf returns the unit of a projected coordinate reference system, "m" or "ft". It returns "" if that is not known.
func UnitOf(system string) string {
	switch code := CodeOf(system); {
	case lists(inFeet, code):
		return "ft"
	case code == 0 || lists(inOtherUnits, code):
		return ""
	}
	return "m"
}

func lists(ranges string, code int) bool {
	for item := range strings.FieldsSeq(ranges) {
		from, to, isRange := strings.Cut(item, "-")
		first, _ := strconv.Atoi(from)
		if last, _ := strconv.Atoi(to); code == first || isRange && first < code && code <= last {
			return true
		}
	}
	return false
}

// SystemOf returns the system that a geometry in well-known text declares, such as "SRID=2263", or "".
func SystemOf(cell string) string {
	if system, _, declares := strings.Cut(cell, ";"); declares {
		return system
	}
	return ""
}
