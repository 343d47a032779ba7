package suspect

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/muster/muster/format/internal/heading"
)

// Joined is a sign that the names in lists hold several names each.
type Joined struct {
	By      string // the mark or the word between them, such as "/" or "and", or else Ranges
	Example string
	Certain bool // the names can hardly be meant as they are written
}

// Ranges stands, in Joined.By and in --split, for ranges such as 1-3 and T1..T3.
const Ranges = "ranges"

var numberRange = regexp.MustCompile(`^(\D*?)(\d{1,9}) ?(?:[-–—]|\.\.\.?) ?(\D*?)(\d{1,9})$`)

// Range is the names from Prefix+From to Prefix+To, whose numbers have at least so many digits.
type Range struct {
	Prefix           string
	From, To, Digits int
}

// ParseRange reads a rising range such as 1-3, T1-T3 or T01..03.
func ParseRange(name string) (r Range, isRange bool) {
	match := numberRange.FindStringSubmatch(name)
	if match == nil || match[3] != "" && match[3] != match[1] {
		return r, false
	}
	r = Range{Prefix: match[1], Digits: len(match[2])}
	r.From, _ = strconv.Atoi(match[2])
	r.To, _ = strconv.Atoi(match[4])
	return r, r.From < r.To
}

// FindJoined looks at the distinct names in some lists for one that joins or spans others. A mark inside a name is no sign by itself,
// as "TCP/IP", "e-mail" and "2023-24" show. The pieces must also turn up elsewhere.
func FindJoined(names []string) (found Joined, exists bool) {
	if found, exists = findRanges(names); exists {
		return found, true
	}
	for _, joiner := range joiners(names) {
		if found, exists = findJoinedBy(joiner, names); exists {
			return found, true
		}
	}
	return found, false
}

// findRanges needs a range that overlaps another name, as 1-3 overlaps 2 and 2-5. Ranges that only touch, such as the hours 8-12 and
// 12-16, are names. So is everything if some name has a range's form and does not rise, as the section 3-1 has.
func findRanges(names []string) (found Joined, exists bool) {
	var ranges []Range
	var spelt []string
	for _, name := range names {
		if r, isRange := ParseRange(name); isRange {
			ranges, spelt = append(ranges, r), append(spelt, name)
		} else if numberRange.MatchString(name) && r.From > r.To {
			return found, false
		}
	}
	for k, r := range ranges {
		for _, name := range names {
			digits, hasPrefix := strings.CutPrefix(name, r.Prefix)
			if number, err := strconv.Atoi(digits); hasPrefix && err == nil && r.From <= number && number <= r.To {
				if found, exists = (Joined{Ranges, spelt[k], r.From < number && number < r.To}), true; found.Certain {
					return found, true
				}
			}
		}
		if !exists && slices.ContainsFunc(ranges, func(other Range) bool {
			return other != r && other.Prefix == r.Prefix && other.From < r.To && r.From < other.To
		}) {
			found, exists = Joined{Ranges, spelt[k], false}, true
		}
	}
	return found, exists
}

// joiners returns what may stand between two names inside one: each mark, and each short word between two others.
func joiners(names []string) (all []string) {
	const longestWord, most = 3, 20
	add := func(joiner string) {
		if len(all) < most && !slices.Contains(all, joiner) {
			all = append(all, joiner)
		}
	}
	for _, name := range names {
		if strings.Contains(name, "..") {
			add("..")
		}
		for _, r := range name {
			if (unicode.IsPunct(r) || unicode.IsSymbol(r)) && !strings.ContainsRune(`._'’"()[]{}#%*@$`, r) {
				add(string(r))
			}
		}
		words := strings.Fields(name)
		for k := 1; k < len(words)-1; k++ {
			if utf8.RuneCountInString(words[k]) <= longestWord && heading.Key(words[k]) == words[k] {
				add(words[k])
			}
		}
	}
	return all
}

// Split divides a name at a mark, or at a word that has a space on each side.
func Split(name, joiner string) []string {
	if heading.Key(joiner) != "" {
		joiner = " " + joiner + " "
	}
	pieces := strings.Split(name, joiner)
	for k := range pieces {
		pieces[k] = strings.TrimSpace(pieces[k])
	}
	return pieces
}

// findJoinedBy needs a piece that is a name by itself, or that comes first in one name and later in another. Names such as
// "data-pipeline" and "net:dns" are built from common words, so with a dash or a colon every piece must also turn up elsewhere.
func findJoinedBy(joiner string, names []string) (found Joined, exists bool) {
	isName, uses, first, later := map[string]bool{}, map[string]int{}, map[string]bool{}, map[string]bool{}
	var joined []string
	for _, name := range names {
		pieces := Split(name, joiner)
		if isName[name] = true; len(pieces) < 2 || slices.Contains(pieces, "") || !strings.ContainsFunc(name, unicode.IsLetter) && strings.ContainsAny(joiner, "-–:/") {
			continue
		}
		joined = append(joined, name)
		for k, piece := range pieces {
			uses[piece], first[piece], later[piece] = uses[piece]+1, first[piece] || k == 0, later[piece] || k > 0
		}
	}
	buildsNames, moved := strings.ContainsAny(joiner, "-–:") || heading.Key(joiner) != "", 0
	for _, name := range joined {
		pieces := Split(name, joiner)
		isMoved := slices.ContainsFunc(pieces, func(piece string) bool { return first[piece] && later[piece] })
		isSign := isMoved || slices.ContainsFunc(pieces, func(piece string) bool { return isName[piece] })
		if isMoved {
			moved++
		}
		areKnown := !slices.ContainsFunc(pieces, func(piece string) bool { return !isName[piece] && uses[piece] < 2 })
		areDays := len(pieces) == 2 && heading.Weekday.Fits(pieces[0]) && heading.Weekday.Fits(pieces[1])
		if !exists && (isSign && (areKnown || !buildsNames) || areDays || strings.ContainsAny(joiner, "、，；،؛")) {
			found, exists = Joined{By: joiner, Example: name}, true
		}
	}
	found.Certain = !buildsNames && moved > 2
	return found, exists
}

// Spans reports whether the joined names are more likely the ends of a range than a list, as in "Mon-Wed".
func (j Joined) Spans() bool {
	return slices.Contains([]string{"-", "–", "—", "..", "to", "bis"}, j.By)
}
