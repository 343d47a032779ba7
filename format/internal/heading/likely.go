package heading

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// This file guesses at headers in many languages. A guess never gives a column a role. It only breaks a tie where the data's
// shape leaves two readings, and chooses the flag that an assumption proposes.

// A Sense is the stems of the words for one thing, in lower case and without accents. A stem matches the start of a word. A stem
// of six or more letters, or in a script without spaces, also matches inside a word, as "kosten" does in "Baukosten". A stem that
// ends in a full stop matches only the whole word.
type Sense []string

func senseOf(stems string) Sense { return strings.Fields(withoutAccents(stems)) }

// The senses of headers, of the labels of rows, and of cells.
var (
	Cost = senseOf("cost kost kosten custo cout koszt naklad stoimost стоим затрат вартіст pric preis prix precio preco prezz prijs pris. cena цен ціна fiyat maliyet ücret " +
		"fee. fees. charge capex opex budget wage salar lohn gehalt stundensatz tagessatz honorar sueldo stipendi loon зарплат оклад ставк tarif rent. miete 费用 成本 价格 費用 単価 비용")
	Capacity = senseOf("capac kapaz kapac pojemn мощност емкост вместим max höchst hour stunden heure hora ore. uren godzin часы часов limit лимит 容量 上限 용량")
	Radius   = senseOf("radius rayon raggio raio radio. радиус promień zasięg range reach reichweite portée alcance дальност cutoff 半径")
	Copies   = senseOf("copies headcount need require benötig bedarf soll besoin necesa necess fabbisogn potrzeb wymag требу потребн нужно wanted missing 需要 必要")
	Demand   = senseOf("demand nachfrage domanda popyt спрос target quantit menge cantidad количеств volum объем 需求")
	Weight   = senseOf("populat populaç poblaci popolaz bevölk bevolk einwohner inwoner habitan abitanti inhabit ludnoś mieszkań населен жител nüfus weight gewicht poids peso. вес. 人口 인구")

	Absent = senseOf("sick ill. leave absen ausen assen abwesen afwezig vacation vacanc vacaci vakantie holiday urlaub krank ziek malad enferm doente ferie congé baja. " +
		"urlop chory nieobec отпуск болен больничн болеет отсутств відпуст izin sjuk semester unavail indispon away off. retired gesperrt blocked closed fermé cerrad закрыт 休 请假 欠勤")
	Present  = senseOf("availab disponi verfügbar anwesend beschikbaar dostępn доступ müsait tillgäng activ aktiv actif attiv актив present 可用 出勤")
	Required = senseOf("required mandatory existing fixed locked chosen pflicht bestand bestehend vorhanden obligat obrigat obbligat existant existente esistent обязат существ istniej")
	Excluded = slices.Concat(Absent, senseOf("exclu esclus forbidden banned ausgeschlossen interdit prohibid исключ запрещ competitor"))

	Performer = senseOf("mitarbeiter person employ emplead dipendent funcionári pracownik medewerker сотрудник работник исполнител lager standort filiale werk. depot dépôt depósit " +
		"almacén armazém magazz magazyn entrepôt warehouse склад site sitio sede. facility test tc. origen origem origin von. van. desde da. откуда 仓库 员工")
	Task = senseOf("aufgabe tätigkeit fähigkeit qualifikation kompetenz anforderung task tâche tarea tarefa compito attività taak zadani umiejętn задач навык требовани úkol görev uppgift " +
		"skill compétence competenci habilidad requirement req. requisit exigence feature mutant kunde klant klient client customer клиент покупател заказчик müşteri " +
		"destin ziel nach. naar. hasta куда 任务 客户")

	Identifier = senseOf("id. ids. fid. gid. uid. objectid no. nr. num. number nummer numero номер code código код key. index zip plz. postal postcode postleitzahl cep. geoid fips " +
		"phone telefon teléfono tel. телефон year jahr. baujahr año. année anno. rok. год. date datum fecha дата rank rang. seq")
	Latitude  = senseOf("lat. latitud breite breedte широт szerokoś enlem šířka 纬度 緯度 위도")
	Longitude = senseOf("lon. lng. long. longitud länge lengte долгот довгот długoś boylam délka 经度 経度 경도")
	Axis      = slices.Concat(Latitude, Longitude, senseOf("x. y. z. easting northing rechtswert hochwert elevation altitud"))
	Amount    = senseOf("amount stock bestand inventor quantit qty. menge cantidad supply запас остаток количеств")
	Weekday   = senseOf("mon. monday tue wed. wednesday thu fri. friday mo. di. mi. do. fr. montag freitag lun. lunes lundi vie. ven. пн. ср. пт.")
)

// Fits reports whether any word of a label has the sense.
func (s Sense) Fits(label string) bool {
	return slices.ContainsFunc(Words(withoutAccents(label[:min(len(label), longestSearched)])), func(word string) bool {
		return slices.ContainsFunc(s, func(stem string) bool {
			if whole, isWhole := strings.CutSuffix(stem, "."); isWhole {
				return word == whole
			}
			letters := []rune(stem)
			return strings.HasPrefix(word, stem) || (len(letters) >= 6 || unicode.Is(unicode.Han, letters[0])) && strings.Contains(word, stem)
		})
	})
}

func withoutAccents(label string) string {
	return strings.Map(func(r rune) rune {
		if unicode.Is(unicode.Mn, r) {
			return -1
		}
		return r
	}, norm.NFD.String(label))
}

// LikelySide is PerformerScore with guesses: positive if a header probably stands above performers, negative if above tasks, and
// otherwise 0.
func LikelySide(header string) int {
	switch performer, task := Performer.Fits(header), Task.Fits(header); {
	case PerformerScore(header) != 0 || performer == task:
		return PerformerScore(header)
	case performer:
		return 1
	}
	return -1
}
