// Package heading tells what the header of a column means, from its text alone. A role is what a column is used for, such as
// "performer", "cost" or "lat".
package heading

import (
	"slices"
	"strings"
	"unicode"
)

// Vocabulary is a set of words. It maps each word to its position in the list, where earlier words are the better matches.
type Vocabulary map[string]int

// WordsOf returns the vocabulary of a list of words that are separated by spaces.
func WordsOf(list string) Vocabulary {
	v := Vocabulary{}
	for k, word := range strings.Fields(list) {
		v[word] = k
	}
	return v
}

// Has reports whether the vocabulary has exactly this word.
func (v Vocabulary) Has(word string) bool { _, found := v[word]; return found }

// AppearsIn reports whether a header has one of the words, perhaps in the plural.
func (v Vocabulary) AppearsIn(header string) bool {
	return v.Has(Key(header)) || slices.ContainsFunc(Words(header), func(word string) bool { return v.Has(word) || v.Has(strings.TrimSuffix(word, "s")) })
}

// longestSearched is how much of a header is searched for known words.
const longestSearched = 1000

// Key reduces a header to the form in which it is matched: its letters, in lower case, and its digits, without a unit in
// brackets. "Max load (h)" becomes "maxload".
func Key(header string) string {
	header = header[:min(len(header), longestSearched)]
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

// Words splits a header into its words, in lower case: "maxLoad_2" has the words "max" and "load".
func Words(header string) []string {
	var spaced strings.Builder
	var last rune
	for _, r := range header[:min(len(header), longestSearched)] {
		if unicode.IsUpper(r) && unicode.IsLower(last) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		last = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && r != '\'' && r != '’' })
}

// Stem returns a header's Key without its final digits, so "Task 1" and "Task 2" both have the stem "task".
func Stem(header string) string { return strings.TrimRightFunc(Key(header), unicode.IsDigit) }

// Family returns the first word of a label that also has a second word or a number, and "" for any other label. Labels of
// one kind share it: "Zone A" and "Zone B" have the family "zone", and "t1" and "t2" have "t".
func Family(label string) string {
	if words := Words(label); len(words) > 1 || len(words) == 1 && Stem(label) != Key(label) {
		return words[0]
	}
	return ""
}
