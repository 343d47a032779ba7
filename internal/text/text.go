// Package text puts results and parts of messages into words, and escapes names for terminals and spreadsheets.
package text

import (
	"fmt"
	"iter"
	"strconv"
	"strings"
	"unicode"

	"github.com/agnivade/levenshtein"
)

// Suggest returns ` (did you mean "x"?)` for the known word nearest to word, or "" if none is near.
func Suggest(word string, known iter.Seq[string]) string {
	if nearest := Nearest(word, known, len(word)/2+1); nearest != "" {
		return fmt.Sprintf(" (did you mean %q?)", nearest)
	}
	return ""
}

// Nearest returns the known word with the least edit distance to word, ignoring case, or "" if that distance is above edits.
func Nearest(word string, known iter.Seq[string], edits int) (nearest string) {
	const longest = 200 // a longer word gets no match, because the edit distance takes quadratic time
	least := edits + 1
	for k := range known {
		if len(word) > longest || max(len(k)-len(word), len(word)-len(k)) > least {
			continue
		}
		d := levenshtein.ComputeDistance(strings.ToLower(word), strings.ToLower(k))
		if d < least || d == least && k < nearest {
			nearest, least = k, d
		}
	}
	return nearest
}

// Safe returns s, or its quoted form if s holds anything that could disturb a terminal, such as a control character, a
// change of writing direction or invalid UTF-8.
func Safe(s string) string {
	acts := func(r rune) bool {
		return unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || r == unicode.ReplacementChar
	}
	if strings.ContainsFunc(s, acts) {
		return strconv.Quote(s)
	}
	return s
}

// Count returns "1 task" or "2 tasks".
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// List joins names as "a, b and c". If there are more names than most, it counts the rest, as in "a, b and 7 more". Each
// name goes through Safe.
func List(names []string, most int) string {
	var words []string
	for _, name := range names[:min(most, len(names))] {
		words = append(words, Safe(name))
	}
	if len(names) > most {
		words = append(words, fmt.Sprintf("%d more", len(names)-most))
	}
	if len(words) < 2 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:len(words)-1], ", ") + " and " + words[len(words)-1]
}
