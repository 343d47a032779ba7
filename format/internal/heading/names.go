package heading

import "strings"

// These words are too weak to give a column its role. But once the data has shown that a table holds pairs, performerWords
// and taskWords tell which column is which. LabelWords, such as "id", show that a column holds names without saying whose.
var (
	performerWords = WordsOf("from origin orig source src start input supply candidate station hub warehouse centre center clinic hospital school " +
		"server sensor crew team pu provider vendor driver nurse doctor teacher user referee set location base shop plant")
	taskWords = WordsOf("to destination dest dst target end demand zone tract block area point node incident species feature shift course subject " +
		"project element requirement order household patient village town district region")
	LabelWords = WordsOf("id vid fid no nr number code key zip index name")
)

// PerformerScore is positive for a header that suggests performers, negative for one that suggests tasks, and otherwise 0.
func PerformerScore(header string) (score int) {
	for sign, of := range map[int][2]Vocabulary{1: {ByRole["performer"], performerWords}, -1: {ByRole["task"], taskWords}} {
		for _, word := range append(Words(header), strings.TrimSuffix(Key(header), "id")) {
			if word = strings.TrimSuffix(word, "s"); (of[0].Has(word) || of[1].Has(word)) && !LabelWords.Has(word) {
				score += sign * weightOf(word)
			}
		}
	}
	return score
}

// weightOf returns what a word adds to PerformerScore. A noun outweighs a direction, so that "from customer" heads tasks and
// "to site" heads performers.
func weightOf(word string) int {
	if Directions.Has(word) {
		return 1
	}
	return 4
}

// Directions are the words for the two ends of a trip or an edge.
var Directions = WordsOf("from to origin orig source src start input destination dest dst target end point node location")

// SuggestsNames reports whether a header could stand above the names of performers or tasks.
func SuggestsNames(header string) bool {
	return PerformerScore(header) != 0 || LabelWords.AppearsIn(header) || Rank("performer", header) >= 0 || Rank("task", header) >= 0
}

// SuggestsIDs reports whether a header ends in a word for an identifier, as "to_id" and "Zone code" do.
func SuggestsIDs(header string) bool {
	words := Words(header)
	return len(words) > 0 && LabelWords.Has(words[len(words)-1]) && Stem(header) == Key(header)
}

// Durations are headers for how long a test takes, beside the units of time.
var Durations = WordsOf("runtime elapsed")
