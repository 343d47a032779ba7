package accept

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// grade matches what tells one grade from the next, as in "level 1" and "level 2", "grade A" and "grade B", or "B+" and
// "B-".
var grade = regexp.MustCompile(`\d+|\b\pL\b|[+-]$`)

// isTypo reports whether one value seems to be the other mistyped, as "expret" is for "expert". The next grade and the
// opposite, as "unqualified" is for "qualified", are not typos.
func isTypo(a, b string) bool {
	length := max(utf8.RuneCountInString(a), utf8.RuneCountInString(b))
	if length < 3 || length > 100 || grade.ReplaceAllString(a, "") == grade.ReplaceAllString(b, "") {
		return false
	}
	letters := func(s string) []rune { return slices.Sorted(slices.Values([]rune(s))) }
	edits := levenshtein.ComputeDistance(a, b)
	return edits == 1 || edits == 2 && (slices.Equal(letters(a), letters(b)) || length > 7 && !strings.HasSuffix(a, b) && !strings.HasSuffix(b, a))
}
