package format

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/muster/muster/internal/text"
)

// headings lists, for each role that a column can have, the headers that stand for it. Earlier ones win.
var headings = map[string]string{
	"performer": "performer person employee engineer staff member reviewer bidder expert worker agent site facility depot relay store " +
		"supplier origin from who name fullname id исполнитель сотрудник имя фио",
	"task":     "task skill paper submission service job customer client destination destinationname to item topic задача навык",
	"tasks":    "tasks skills papers services cando задачи навыки",
	"value":    "value distance dist bid preference level can able mark minutes time km miles metres meters",
	"capacity": "capacity maxload maxtasks maxpapers max maximum limit cap quota kapazität capacité мощность емкость лимит",
	"cost":     "cost price fee salary kosten coût стоимость цена",
	"required": "required", "excluded": "excluded", "demand": "demand", "copies": "copies", "units": "units",
	"lat": "lat latitude", "lon": "lon long lng longitude", "x": "x easting", "y": "y northing",
}

var totals = strings.Fields("total totals grandtotal subtotal sum summe gesamt итого всего")

// plain reduces a header to its small letters and digits, without a unit in brackets.
func plain(header string) string {
	if at := strings.IndexAny(header, "(["); at > 0 {
		header = header[:at]
	}
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, header)
}

// rank says how well a header fits a role: 0 is best, and -1 is not at all.
func rank(role, header string) int {
	header = plain(header)
	switch role {
	case "performer", "task": // "Reviewer ID" is a reviewer
		if stem := strings.TrimSuffix(strings.TrimSuffix(header, "name"), "id"); len(stem) > 2 && stem != "full" {
			header = stem
		}
	case "value":
		if strings.HasPrefix(header, "distance") {
			header = "distance"
		}
	}
	return slices.Index(strings.Fields(headings[role]), header)
}

func isHeading(cell string) bool {
	for role := range headings {
		if len(cell) > 1 && rank(role, cell) >= 0 { // an x is more often a mark
			return true
		}
	}
	return false
}

func checkRoles(columns map[string]string) error {
	for _, role := range slices.Sorted(maps.Keys(columns)) {
		if headings[role] == "" && role != "name" {
			return fmt.Errorf("--columns has the unknown role %q%s; the roles are name, %s", role, text.Suggest(role, maps.Keys(headings)),
				text.List(slices.Sorted(maps.Keys(headings)), len(headings)))
		}
	}
	return nil
}
