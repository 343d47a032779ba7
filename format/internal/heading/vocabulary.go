package heading

import (
	"slices"
	"strings"
	"unicode"
)

// Vocabulary holds words, each with its place in the list.
type Vocabulary map[string]int

func WordsOf(list string) Vocabulary {
	v := Vocabulary{}
	for k, word := range strings.Fields(list) {
		v[word] = k
	}
	return v
}

func (v Vocabulary) Has(word string) bool { _, found := v[word]; return found }

// AppearsIn reports whether a header has one of the words, perhaps in the plural.
func (v Vocabulary) AppearsIn(header string) bool {
	return v.Has(Key(header)) || slices.ContainsFunc(Words(header), func(word string) bool { return v.Has(word) || v.Has(strings.TrimSuffix(word, "s")) })
}

// longestSearched is how much of a header is searched for known words.
const longestSearched = 1000

// Key reduces a header to its small letters and digits, without a unit in brackets.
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

// Words splits a header into its words, in small letters: "maxLoad_2" is max and load.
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

// Stem is what "Task 1" and "Task 2" share.
func Stem(header string) string { return strings.TrimRightFunc(Key(header), unicode.IsDigit) }

// Family is what labels of one kind share, as "Zone A" and "Zone B" or "t1" and "t2" do.
func Family(label string) string {
	if words := Words(label); len(words) > 1 || len(words) == 1 && Stem(label) != Key(label) {
		return words[0]
	}
	return ""
}
