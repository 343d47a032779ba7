package heading

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/muster/muster/internal/text"
)

// ByRole lists, for each role that a column can have, the keys of the headers that stand for it. Where a table has several
// of them, the earliest in the list wins. A role with no headers is given only by --columns.
var ByRole = map[string]Vocabulary{
	"performer": WordsOf("performer person employee engineer staff member reviewer bidder expert worker agent site facility depot relay store " +
		"supplier origin from who name fullname id исполнитель сотрудник имя фио"),
	"task":     WordsOf("task skill paper submission service job customer client destination destinationname to item topic задача навык"),
	"tasks":    WordsOf("tasks skills papers services cando задачи навыки"),
	"value":    WordsOf("value distance dist bid preference level can able mark minutes time km miles metres meters"),
	"capacity": WordsOf("capacity maxload maxtasks maxpapers max maximum limit cap quota kapazität capacité мощность емкость лимит"),
	"cost":     WordsOf("cost price fee salary kosten coût стоимость цена"),
	"required": WordsOf("required lockedin"), "excluded": WordsOf("excluded lockedout"),
	"conflict": WordsOf("conflict conflicts conflicted coi conflictofinterest hasconflict isconflict"),
	"demand":   WordsOf("demand"), "copies": WordsOf("copies"), "units": WordsOf("units"),
	"lat": WordsOf("lat latitude"), "lon": WordsOf("lon long lng longitude"), "x": WordsOf("x easting"), "y": WordsOf("y northing"),
	"name": nil, "performers": nil, "weight": nil, "geometry": nil, "available": nil, "status": nil, "total": nil,
}

// Rank says how well a header fits a role: 0 is the best fit, higher numbers are worse, and -1 is no fit.
func Rank(role, header string) int { return RankKey(role, Key(header)) }

var coordinate = regexp.MustCompile(`^(?:point|centroid|center|centre|coord|pos|utm|gps|geo|decimal)?(x|y|lat|latitude|lon|long|longitude)(?:coord|coordinate|pos|dd|deg|degrees|wgs84|utm|m|km|ft)?$`)

// RankKey is Rank for a header that Key has already reduced.
func RankKey(role, header string) int {
	switch role {
	case "performer", "task": // "Reviewer ID" is a reviewer
		if stem := strings.TrimSuffix(strings.TrimSuffix(header, "name"), "id"); len(stem) > 2 && stem != "full" {
			header = stem
		}
	case "x", "y", "lat", "lon": // "POINT_X" and "x_km" are an x, if nothing else is
		if _, exact := ByRole[role][header]; !exact && len(header) < 30 && strings.Contains(header, role) {
			if match := coordinate.FindStringSubmatch(header); match != nil && ByRole[role].Has(match[1]) {
				return len(ByRole[role])
			}
		}
	case "value":
		if strings.HasPrefix(header, "distance") {
			header = "distance"
		}
	}
	if k, found := ByRole[role][header]; found {
		return k
	}
	return -1
}

// IsKnown reports whether a cell is a known header for any role.
func IsKnown(cell string) bool {
	for role := range ByRole {
		if len(cell) > 1 && Rank(role, cell) >= 0 { // an x is more often a mark
			return true
		}
	}
	return false
}

// IsAttribute reports whether a header is known and stands for a property, such as a cost, and not for the names of
// performers or tasks.
func IsAttribute(header string) bool {
	return IsKnown(header) && Rank("performer", header) < 0 && Rank("task", header) < 0
}

// CheckRoles refuses an entry of --columns whose role does not exist.
func CheckRoles(columns map[string]string) error {
	for _, role := range slices.Sorted(maps.Keys(columns)) {
		if _, known := ByRole[role]; !known && Radius.Fits(role) {
			return fmt.Errorf("--columns has the role %q, but all sites have the one range of --radius. For a range of its own, "+
				"give each site's pairs in a table of pairs", role)
		} else if !known {
			return fmt.Errorf("--columns has the unknown role %q%s; the roles are %s", role, text.Suggest(role, maps.Keys(ByRole)),
				text.List(slices.Sorted(maps.Keys(ByRole)), len(ByRole)))
		}
	}
	return nil
}
