package format_test

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/muster/muster/format"
	"github.com/muster/muster/problem"
)

// lopsided has more tasks than performers, and names that look like numbers, so that no misreading can pass for it.
const lopsided = "Renée 3 1.5: 007 060750479.01 api; Zoë 1 2: 7 api; Al 2 0.25: 7 web"

type table struct {
	text    string // cells between "|"
	options format.Options
}

var lopsidedTables = map[string]table{
	"matrix":     {text: "Name|Max load|Cost|007|060750479.01|api|7|web\nRenée|3|1.5|x|x|x||\nZoë|1|2|||x|x|\nAl|2|0.25||||x|x"},
	"transposed": {"Task|Renée|Zoë|Al\ncapacity|3|1|2\ncost|1.5|2|0.25\n007|1|0|0\n060750479.01|1|0|0\napi|1|1|0\n7|0|1|1\nweb|0|0|1", format.Options{Transpose: true}},
	"lists":      {text: "Name|Capacity|Cost|Tasks\nRenée|3|1.5|007; 060750479.01; api\nZoë|1|2|7; api\nAl|2|0.25|7;web"},
	"pairs": {text: "Performer|Task|Capacity|Cost\nRenée|007|3|1.5\nRenée|060750479.01||\nRenée|api|3|\n" +
		"Zoë|7|1|2\nZoë|api|1|2\nAl|7|2|0.25\nAl|web|2|0.25"},
	"bids": {"Reviewer|Paper|Bid|Quota|Fee\nRenée|007|yes|3|1.5\nRenée|060750479.01|maybe|3|1.5\nRenée|api|yes|3|1.5\nRenée|7|conflict|3|1.5\n" +
		"Zoë|7|yes|1|2\nZoë|api|yes|1|2\nAl|7|maybe|2|0.25\nAl|web|yes|2|0.25", format.Options{Accept: []string{"yes", "maybe"}}},
	"distances": {"Site|Capacity|Cost|007|060750479.01|api|7|web\nRenée|3|1.5|0|4999.5|5000|5000.5|\nZoë|1|2|8000|-|10|20|9000\nAl|2|0.25|6000|6000|6000|1|2",
		format.Options{Radius: "5km"}},
}

// outline spells an instance in a line, whatever the order of its tasks.
func outline(in *problem.Instance) string {
	var lines []string
	for _, p := range in.Performers {
		var tasks []string
		for _, j := range p.Tasks {
			if task := in.Tasks[j]; task.Units() > 1 {
				tasks = append(tasks, fmt.Sprint(task.Name, "×", task.Units()))
			} else {
				tasks = append(tasks, task.Name)
			}
		}
		slices.Sort(tasks)
		about := p.Name + map[bool]string{true: "!"}[p.Required] + map[bool]string{true: "-"}[p.Excluded]
		if p.Capacity != nil {
			about += fmt.Sprint(" ", *p.Capacity)
		}
		if p.Cost != nil {
			about += fmt.Sprint(" ", *p.Cost)
		}
		lines = append(lines, about+": "+strings.Join(tasks, " "))
	}
	return strings.Join(lines, "; ")
}

func expect(t *testing.T, name, content string, options format.Options, want string) {
	t.Helper()
	in, err := format.Read(strings.NewReader(content), options)
	if err != nil {
		t.Errorf("%s: %v", name, err)
	} else if got := outline(in); got != want {
		t.Errorf("%s: got %s, want %s", name, got, want)
	}
}

func separated(text, separator string) string {
	var lines []string
	for line := range strings.SplitSeq(text, "\n") {
		cells := strings.Split(line, "|")
		for k, cell := range cells {
			if strings.Contains(cell, separator) {
				cells[k] = `"` + cell + `"`
			}
		}
		lines = append(lines, strings.Join(cells, separator))
	}
	return strings.Join(lines, "\n") + "\n"
}

func encoded(text string, as encoding.Encoding) string {
	text, _ = as.NewEncoder().String(text)
	return text
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

// workbook stores a cell that starts with "=" as a formula without a saved value.
func workbook(text string, merges ...string) string {
	book := excelize.NewFile()
	for r, line := range strings.Split(text, "\n") {
		for c, cell := range strings.Split(line, "|") {
			if at, _ := excelize.CoordinatesToCellName(c+1, r+1); strings.HasPrefix(cell, "=") {
				_ = book.SetCellFormula("Sheet1", at, cell[1:])
			} else if cell != "" {
				_ = book.SetCellStr("Sheet1", at, cell)
			}
		}
	}
	for _, merge := range merges {
		from, to, _ := strings.Cut(merge, ":")
		_ = book.MergeCell("Sheet1", from, to)
	}
	out, _ := book.WriteToBuffer()
	return out.String()
}

// patched changes the markup inside a workbook.
func patched(book, from, to string) string {
	var out bytes.Buffer
	archive, _ := zip.NewReader(strings.NewReader(book), int64(len(book)))
	w := zip.NewWriter(&out)
	for _, file := range archive.File {
		markup, _ := fs.ReadFile(archive, file.Name)
		part, _ := w.Create(file.Name)
		_, _ = io.WriteString(part, strings.ReplaceAll(string(markup), from, to))
	}
	_ = w.Close()
	return out.String()
}

func savedForms(text string) map[string]string {
	csv, replace := separated(text, ","), func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }
	return map[string]string{
		"plain": csv, "tabs": separated(text, "\t"), "gzip": gzipped(csv), "byte-order mark": "\ufeff" + csv,
		"UTF-16":         encoded(separated(text, "\t"), unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"Windows-1252":   encoded(strings.ReplaceAll(csv, "\n", "\r\n"), charmap.Windows1252),
		"bare CR":        strings.ReplaceAll(csv, "\n", "\r"),
		"decimal commas": separated(replace("1.5", "1,5", "0.25", "0,25", "9.5", "9,5", "0.5", "0,5"), ";"),
		"title":          separated("Rota, spring||\n\n"+text, ","),
		"empty lines":    separated("|"+replace("\n", "\n||\n|"), ","),
		"totals":         separated(text+"\nTotal|6", ","),
		"spaces":         separated(replace("|", " | "), ","),
		"capitals":       separated(replace("|x", "|X", "yes", "YES", "Capacity", "CAPACITY", "Cost", "cost", "|3|", "|3.0|"), ","),
		"workbook":       workbook(text),
		"formulas":       workbook("Rota\n"+replace("|3|", "|=1+2|"), "A1:D1"),
	}
}

func TestOneInstanceInEveryShapeHoweverSaved(t *testing.T) {
	for shape, table := range lopsidedTables {
		for form, content := range savedForms(table.text) {
			expect(t, shape+", "+form, content, table.options, lopsided)
		}
	}
}

func TestTables(t *testing.T) {
	type options = format.Options
	for _, c := range []struct {
		content string
		options options
		want    string
	}{
		{encoded("Имя;Ёлки;Сеть\nБорис;да;нет\nВера;х;х\n", charmap.Windows1251), options{}, "Борис: Ёлки; Вера: Ёлки Сеть"},
		{workbook("Person|Task\nA|a\n|b\nB|b", "A2:A3"), options{}, "A: a b; B: b"},
		{"Name,a,b\nA,x,x\ndemand,4,0\n", options{}, "A: a×4"},
		{"a,b,Person\nx,,A\n,x,B\n", options{}, "A: a; B: b"},
		{"Name,a,b,Total\nA,1,1,2\nB,0,1,1\n,1,2,3\n", options{}, "A: a b; B: b"},
		{"Person,Task\nA,a\nB,b\n", options{Performers: strings.NewReader("Name,Capacity\nB,4\n"), Tasks: strings.NewReader("Task,Copies\na,2\n")}, "A: a×2; B 4: b"},
		{"name,x,y\na,0,0\nb,3,4\nc,6,8\n", options{Radius: "5"}, "a: a b; b: a b c; c: b c"},
		{"name,lat,lon\na,0,179.9\nb,0,-179.9\nc,1,180\n", options{Radius: "23km"}, "a: a b; b: a b; c: c"},
		// Paris and London are 343.6 km apart.
		{"name,lat,lon\nParis,48.8566,2.3522\n", options{Radius: "344km", Sites: strings.NewReader("name,lat,lon\nLondon,51.5074,-0.1278\n")}, "London: Paris"},
		{"name,lat,lon\nParis,48.8566,2.3522\n", options{Radius: "343km", Sites: strings.NewReader("name,lat,lon\nLondon,51.5074,-0.1278\n")}, "London: "},
	} {
		expect(t, c.want, c.content, c.options, c.want)
	}
}

// Each is refused with the given words, and read once the option that they name is set.
var ambiguous = []struct {
	content, message string
	before, after    format.Options
	want             string
}{
	{content: "Name,a,b\nA,x,?\n", message: "cell C2|--accept", after: format.Options{Accept: []string{"x"}}, want: "A: a"},
	{content: "Name,a,b\nA,1,2\n", message: "cell C2|--accept", after: format.Options{Accept: []string{"1", "2"}}, want: "A: a b"},
	{content: "Name,a,Notes\nA,1,away\n", message: "cell C2|--ignore", after: format.Options{Ignore: []string{"notes"}}, want: "A: a"},
	{content: "Person,Task\nAl,a\nAL,b\n", message: "cell A3|--case", after: format.Options{Case: "merge"}, want: "Al: a b"},
	{content: "Person,Task,Capacity\nA,a,1\nA,b,2\n", message: "cell C3|--repeats", after: format.Options{Repeats: "last"}, want: "A 2: a b"},
	{content: "Person,Task,Can\nA,a,yes\nA,a,no\n", message: "rows 2 and 3|--repeats", after: format.Options{Repeats: "first"}, want: "A: a"},
	{content: "Task,A,B\na,x,\n", message: "cell A1|--transpose", after: format.Options{Transpose: true}, want: "A: a; B: "},
	{content: "Name,Cost,a\nA,\"1,234\",x\n", message: "cell B2|--decimal", after: format.Options{Decimal: "."}, want: "A 1234: a"},
	{content: "Name,Tasks\nA,red wine\n", message: "cell B2|--separator", after: format.Options{Separator: " "}, want: "A: red wine"},
	{content: "Name,a\n\xdf,x\n", message: "line 2|--encoding", after: format.Options{Encoding: "windows-1251"}, want: "Я: a"},
	{
		content: "name,lat,lon\na,-118.2,34\n", message: "cell B2|swapped|--columns lat=lon,lon=lat", before: format.Options{Radius: "1km"},
		after: format.Options{Radius: "1km", Columns: map[string]string{"lat": "lon", "lon": "lat"}}, want: "a: a",
	},
}

func expectError(t *testing.T, content string, options format.Options, fragments string) {
	t.Helper()
	_, err := format.Read(strings.NewReader(content), options)
	for fragment := range strings.SplitSeq(fragments, "|") {
		if err == nil || !strings.Contains(err.Error(), fragment) {
			t.Errorf("%.80q: got %v, want %q in it", content, err, fragment)
		}
	}
}

func TestWhatIsAmbiguousNamesTheCellAndTheFlag(t *testing.T) {
	for _, c := range ambiguous {
		expectError(t, c.content, c.before, c.message)
		expect(t, c.content, c.content, c.after, c.want)
	}
}

func TestLimits(t *testing.T) {
	small, rows := format.Options{MaxBytes: 1 << 20}, strings.Repeat("a,1,1\n", 1<<18)
	expectError(t, rows, small, "over 1 MiB")
	expectError(t, gzipped(rows), small, "unpacks to over 1 MiB")
	expectError(t, gzipped("a,b\n"+strings.Repeat("\n", 50_000_000)), format.Options{}, "over 50000000 rows")
	expectError(t, "a,b\n"+strings.Repeat(",", 1<<20), format.Options{}, "row 2 has over 1048576 cells")
	expectError(t, "name,a\n"+strings.Repeat("n", 1<<17+1)+",1", format.Options{}, "cell A2|over 128 KiB")
	expectError(t, `{"performers": [{"name": "`+strings.Repeat("n", 1<<17+1)+`"}]}`, format.Options{}, "line 1|over 128 KiB")
	expectError(t, gzipped(rows)[:99], small, "cut short")
	expectError(t, patched(workbook("a|b\nc|1", "A3:B3"), "A3:B3", "A3:XFD1048576"), small, "1048574 rows")
	expectError(t, "4000000000 4000000000\n1 1\n", format.Options{Format: format.ORLib}, "line 1")
	places := "name,x,y\n"
	for k := range 300 {
		places += fmt.Sprint(k, ",0,0\n")
	}
	expectError(t, places, format.Options{MaxBytes: 1 << 20, Radius: "1"}, "use a smaller one")
}

func FuzzTable(f *testing.F) {
	for _, table := range lopsidedTables {
		f.Add(separated(table.text, ","), uint8(4))
		f.Add(separated(table.text, ";"), uint8(9))
		f.Add(workbook(table.text), uint8(5))
	}
	for k, c := range ambiguous {
		f.Add(c.content, uint8(k))
	}
	f.Fuzz(func(t *testing.T, content string, choice uint8) {
		options := []format.Options{
			{NoHeader: true}, {NoHeader: true, NoNames: true, Transpose: true}, {Accept: []string{">0"}}, {Radius: "9min"},
			{}, {Radius: "5km"}, {Transpose: true}, {Accept: []string{"yes"}}, {Format: format.Lists}, {Format: format.Pairs}, {Format: format.Matrix},
			{Format: format.Points, Radius: "1", Sites: strings.NewReader(content)}, {Tasks: strings.NewReader(content), Performers: strings.NewReader(content)},
		}[choice%13]
		options.MaxBytes = 1 << 20
		if in, err := format.Read(strings.NewReader(content), options); err == nil && outline(read(t, written(t, in))) != outline(in) {
			t.Errorf("%q does not survive being written", content)
		}
	})
}

func FuzzReadResult(f *testing.F) {
	f.Add("performer,task,units\nA,a,2\n,b,1\nB,,0\n")
	f.Add(`{"status": "optimal", "team": [{"performer": "A", "tasks": ["a"]}]}`)
	f.Fuzz(func(t *testing.T, content string) {
		if r, err := format.ReadResult(strings.NewReader(content)); err == nil && r.Status == "" {
			t.Errorf("%q gave a result without a status", content)
		}
	})
}
