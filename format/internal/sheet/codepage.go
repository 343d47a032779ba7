package sheet

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
)

// codePage guesses whether text that is not UTF-8 is in Windows-1252 (Western) or Windows-1251 (Cyrillic). It returns nil if
// it cannot tell. In Western text the bytes above ASCII are accented letters within Latin words, and in Cyrillic text they
// make up whole words.
func codePage(data []byte) (encoding.Encoding, string) {
	isLatin := func(at int) bool { return at >= 0 && at < len(data) && 'a' <= data[at]|0x20 && data[at]|0x20 <= 'z' }
	var accents, words, others, wellFormed int
	for at := 0; at < len(data); at++ {
		if _, size := utf8.DecodeRune(data[at:]); size > 1 {
			wellFormed++
		}
		start := at
		for at < len(data) && data[at] >= 0xc0 {
			at++
		}
		switch length := at - start; {
		case length == 0:
		case length <= 2 && (isLatin(start-1) || isLatin(at)):
			accents++
		case length >= 3:
			words++
		case data[start] != 0xd7: // but for "×", a lone letter could be either
			others++
		}
	}
	switch {
	case words > 10*accents && readsWell(data, charmap.Windows1251, notCyrillic):
		return charmap.Windows1251, "Windows-1251"
	case words == 0 && others <= accents && 2*wellFormed <= accents && readsWell(data, charmap.Windows1252, notWestern): // with more well-formed characters it is damaged UTF-8
		return charmap.Windows1252, "Windows-1252"
	}
	return nil, ""
}

// These match what words hardly ever hold unless they were decoded from the wrong code page: signs among letters, capitals
// after small letters, and letters that do not go together.
var (
	notCyrillic = regexp.MustCompile(`[а-я][А-Я]([^а-я]|$)|[А-Я]{2}[а-я]+[А-Я]|[А-Яа-я][^\x00-\x7f\p{Cyrillic}«»“”’…–—№\x{a0}]|[¤¦§¨¬®±µ¶·†‡‰‹›‚\x{ad}\x{fffd}][А-Яа-я]|` +
		`[ЂЃѓЅѕЌќЏџ]|(?i:[бвгджзклмнпрстфхцчшщ]й|^[ъыь]|ъ$|[аеиоуыэюя][ъыь]|[бвгджзклмнпрстфхцчшщ]{6})`)
	notWestern = regexp.MustCompile(`[\x{80}-\x{9f}\x{fffd}ƒˆ˜]|\pL[^\x00-\x7f\pL’‘´–—·…×°\x{a0}\x{ad}]\pL|\p{Ll}[ŠŒŽŸ¿]|\pL{3}³|œ[æê]|\pL[‚„†‡‰‹¤¦¨¬¯¸¹]|[^\x00-\x7f]{4}`)
)

// readsWell reports whether text is plausible in a code page: of its first words that are not ASCII, at most one in six
// matches odd.
func readsWell(data []byte, page encoding.Encoding, odd *regexp.Regexp) bool {
	const sampled = 1 << 20
	data = data[max(0, slices.IndexFunc(data, func(b byte) bool { return b >= utf8.RuneSelf })-1):]
	decoded, _ := page.NewDecoder().Bytes(data[:min(len(data), sampled)])
	words, odds := 0, 0
	for word := range strings.FieldsFuncSeq(string(decoded), func(r rune) bool { return r < 'A' || r == '|' }) {
		if utf8.RuneCountInString(word) < len(word) {
			if words++; odd.MatchString(word) {
				odds++
			}
		}
	}
	return 6*odds <= words
}
