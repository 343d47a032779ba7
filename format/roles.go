package format

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/muster/muster/internal/text"
)

// vocabulary holds words, each with its place in the list.
type vocabulary map[string]int

func wordsOf(list string) vocabulary {
	v := vocabulary{}
	for k, word := range strings.Fields(list) {
		v[word] = k
	}
	return v
}

func (v vocabulary) has(word string) bool { _, found := v[word]; return found }

// isIn reports whether a header has one of the words, perhaps in the plural.
func (v vocabulary) isIn(header string) bool {
	return v.has(plain(header)) || slices.ContainsFunc(tokens(header), func(word string) bool { return v.has(word) || v.has(strings.TrimSuffix(word, "s")) })
}

// headings lists, for each role that a column can have, the headers that stand for it. Earlier ones win.
// A role without any is given only by --columns.
var headings = map[string]vocabulary{
	"performer": wordsOf("performer person employee engineer staff member reviewer bidder expert worker agent site facility depot relay store " +
		"supplier origin from who name fullname id исполнитель сотрудник имя фио"),
	"task":     wordsOf("task skill paper submission service job customer client destination destinationname to item topic задача навык"),
	"tasks":    wordsOf("tasks skills papers services cando задачи навыки"),
	"value":    wordsOf("value distance dist bid preference level can able mark minutes time km miles metres meters"),
	"capacity": wordsOf("capacity maxload maxtasks maxpapers max maximum limit cap quota kapazität capacité мощность емкость лимит"),
	"cost":     wordsOf("cost price fee salary kosten coût стоимость цена"),
	"required": wordsOf("required lockedin"), "excluded": wordsOf("excluded lockedout"),
	"conflict": wordsOf("conflict conflicts conflicted coi conflictofinterest hasconflict isconflict"),
	"demand":   wordsOf("demand"), "copies": wordsOf("copies"), "units": wordsOf("units"),
	"lat": wordsOf("lat latitude"), "lon": wordsOf("lon long lng longitude"), "x": wordsOf("x easting"), "y": wordsOf("y northing"),
	"name": nil, "weight": nil, "geometry": nil, "available": nil, "status": nil, "total": nil,
}

// Once the data has shown that a table holds pairs, weaker words tell which column is which.
var (
	performerWords = wordsOf("from origin orig source src start input supply candidate station hub warehouse centre center clinic hospital school " +
		"server sensor crew team pu provider vendor driver nurse doctor teacher user referee set location base shop plant")
	taskWords = wordsOf("to destination dest dst target end demand zone tract block area point node incident species feature shift course subject " +
		"project element requirement order household patient village town district region")
	labelWords = wordsOf("id vid fid no nr number code key zip index name")
)

// longestHeading is how much of a header is searched for known words.
const longestHeading = 1000

// plain reduces a header to its small letters and digits, without a unit in brackets.
func plain(header string) string {
	header = header[:min(len(header), longestHeading)]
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

// tokens splits a header into its words, in small letters: "maxLoad_2" is max and load.
func tokens(header string) []string {
	var spaced strings.Builder
	var last rune
	for _, r := range header[:min(len(header), longestHeading)] {
		if unicode.IsUpper(r) && unicode.IsLower(last) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		last = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && r != '\'' && r != '’' })
}

// stem is what "Task 1" and "Task 2" share.
func stem(header string) string { return strings.TrimRightFunc(plain(header), unicode.IsDigit) }

// rank says how well a header fits a role: 0 is best, and -1 is not at all.
func rank(role, header string) int { return rankPlain(role, plain(header)) }

var coordinate = regexp.MustCompile(`^(?:point|centroid|center|centre|coord|pos|utm|gps|geo|decimal)?(x|y|lat|latitude|lon|long|longitude)(?:coord|coordinate|pos|dd|deg|degrees|wgs84|utm|m|km|ft)?$`)

func rankPlain(role, header string) int {
	switch role {
	case "performer", "task": // "Reviewer ID" is a reviewer
		if stem := strings.TrimSuffix(strings.TrimSuffix(header, "name"), "id"); len(stem) > 2 && stem != "full" {
			header = stem
		}
	case "x", "y", "lat", "lon": // "POINT_X" and "x_km" are an x, if nothing else is
		if _, exact := headings[role][header]; !exact && len(header) < 30 && strings.Contains(header, role) {
			if match := coordinate.FindStringSubmatch(header); match != nil && headings[role].has(match[1]) {
				return len(headings[role])
			}
		}
	case "value":
		if strings.HasPrefix(header, "distance") {
			header = "distance"
		}
	}
	if k, found := headings[role][header]; found {
		return k
	}
	return -1
}

func isHeading(cell string) bool {
	for role := range headings {
		if len(cell) > 1 && rank(role, cell) >= 0 { // an x is more often a mark
			return true
		}
	}
	return false
}

// leaning is positive for a header that speaks of performers, and negative for one that speaks of tasks.
func leaning(header string) (score int) {
	for sign, of := range map[int][2]vocabulary{1: {headings["performer"], performerWords}, -1: {headings["task"], taskWords}} {
		for _, word := range append(tokens(header), strings.TrimSuffix(plain(header), "id")) {
			if word = strings.TrimSuffix(word, "s"); (of[0].has(word) || of[1].has(word)) && !labelWords.has(word) {
				score += sign * weightOf(word)
			}
		}
	}
	return score
}

// weightOf lets what a thing is outweigh which way the trip goes, as in "from customer" and "to site".
func weightOf(word string) int {
	if directions.has(word) {
		return 1
	}
	return 4
}

var directions = wordsOf("from to origin orig source src start input destination dest dst target end point node location")

// headsNames reports whether a header could stand above names.
func headsNames(header string) bool {
	return leaning(header) != 0 || labelWords.isIn(header) || rank("performer", header) >= 0 || rank("task", header) >= 0
}

func checkRoles(columns map[string]string) error {
	for _, role := range slices.Sorted(maps.Keys(columns)) {
		if _, known := headings[role]; !known {
			return fmt.Errorf("--columns has the unknown role %q%s; the roles are %s", role, text.Suggest(role, maps.Keys(headings)),
				text.List(slices.Sorted(maps.Keys(headings)), len(headings)))
		}
	}
	return nil
}
