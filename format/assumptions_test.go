package format_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/muster/muster/format"
	"github.com/muster/muster/problem"
)

const (
	crew      = "Ida,1,1,0,0\nJon,0,1,1,0\nKai,0,0,1,1\nLiv,1,0,0,1\n"
	crewHead  = "navn,saw,nail,glue,sand\n"
	crewReads = "Ida: nail saw; Jon: glue nail; Kai: glue sand; Liv: sand saw"
	towns     = "name,lat,lon,%s\nAsk,60.1,10.1,%s\nBru,60.1,10.11,%s\nEid,60.5,10.9,%s\n"
)

func fill(template string, values ...string) string {
	for _, value := range values {
		template = strings.Replace(template, "%s", value, 1)
	}
	return template
}

// assumed lists files that can be read in two ways. about is part of the one assumption, taken is the reading that muster takes, and
// other is the one that the assumption's remedy gives.
var assumed = []struct{ content, flags, about, taken, other string }{
	// Unused columns, under headers that no list of words has.
	{"name,tasks,Palkka\nA,a;b,900\nB,a,250\n", "", `"Palkka" is not used, so every performer costs 1`, "A: a b; B: a", "A 900: a b; B 250: a"},
	{"name,tasks,Enintään\nA,a;b,1\nB,a,3\n", "", `"Enintään" is not used`, "A: a b; B: a", "A 1: a b; B 3: a"},
	{"name,tasks,Kapacitet\nA,a;b,2\nB,a,2\n", "", `"Kapacitet"`, "A: a b; B: a", "A 2: a b; B 2: a"},
	{"name,tasks,Díj\nA,a;b,€9.50\nB,a,€2.25\n", "", `"Díj"`, "A: a b; B: a", "A 9.5: a b; B 2.25: a"},
	{"performer,task,Verð\nA,a,40\nA,b,40\nB,a,15\n", "", `"Verð"`, "A: a b; B: a", "A 40: a b; B 15: a"},
	{"name,a,b\nA,1,1\nB,1,0\n", "--tasks task,Fő/a,2/b,1", `In --tasks: The column "Fő"`, "A: a b; B: a", "A: a×2 b; B: a×2"},
	{fill(towns, "Hinta", "30", "90", "25"), "--radius 1km", `"Hinta"`, "Ask: Ask Bru; Bru: Ask Bru; Eid: Eid", "Ask 30: Ask Bru; Bru 90: Ask Bru; Eid 25: Eid"},
	{fill(towns, "Dosah (m)", "300", "900", "300"), "--radius 1km", "the one range of --radius", "Ask: Ask Bru; Bru: Ask Bru; Eid: Eid", ""},
	{fill(towns, "Suljettu", "x", "", ""), "--radius 1km", `"Suljettu"`, "Ask: Ask Bru; Bru: Ask Bru; Eid: Eid", "Ask-: Ask Bru; Bru: Ask Bru; Eid: Eid"},
	{fill(towns, "kind", "existing", "new", "new"), "--radius 1km", `"existing"`, "Ask: Ask Bru; Bru: Ask Bru; Eid: Eid", ""},

	// Rows and columns of a matrix that are no performer and no task.
	{crewHead + crew + "Yhteensä,2,2,2,2\n", "--accept >0", `"Yhteensä" is the sum`, crewReads, ""},
	{"navn,saw,nail,glue,sand,Ialt\n" + strings.ReplaceAll(crew, "\n", ",2\n"), "--accept >0", `column "Ialt" is the sum`, crewReads, ""},
	{"site,a,b,c,d\nN,1,9,8,4\nS,7,2,9,9\nW,9,8,3,9\nLyhin,1,2,3,4\n", "--radius 5", `"Lyhin" is the least`, "N: a d; S: b; W: c", "N: a d; S: b; W: c; Lyhin: a b c d"},
	{crewHead + "Tarve,1,1,1,1\n" + crew, "", `"Tarve" is taken for a performer`, "Tarve: glue nail sand saw; " + crewReads, crewReads},
	{"name,a,b,c\nAda,x,x,\nBen,x,,x\nTarve,1,2,1\n", "--accept x,1,2", `"Tarve"`, "Ada: a b; Ben: a c; Tarve: a b c", "Ada: a b×2; Ben: a c"},
	{"navn,Lomalla,saw,nail,glue,sand\nIda,1,1,1,0,0\nJon,0,0,1,1,0\nKai,0,0,0,1,1\nLiv,0,1,0,0,1\n", "", `"Lomalla" is taken for a task`,
		strings.Replace(crewReads, "Ida:", "Ida: Lomalla", 1), strings.Replace(crewReads, "Ida", "Ida-", 1)},
	{"name,a,b,Palkka\nA,3,0,900\nB,2,3,250\n", "--accept >=2", `"Palkka" is taken for a task`, "A: Palkka a; B: Palkka a b", "A 900: a; B 250: a b"},

	// Which way round.
	{"Zadanie,Ola,Jan\nsaw,x,\nglue,x,x\n", "", "labels suggest tasks", "saw: Ola; glue: Jan Ola", "Ola: glue saw; Jan: glue"},
	{"Asiakas,Varasto,km\nk1,v1,1\nk1,v2,9\nk2,v1,2\nk2,v2,3\n", "--radius 5", `under "Asiakas" are taken for the performers`, "k1: v1; k2: v1 v2", "v1: k1 k2; v2: k2"},
	{"paikka,Leveys,Pituus\nAsk,60.1,24.1\nBru,60.1,24.11\nEid,60.5,24.9\n", "--radius 1km", "--columns lat=Leveys,lon=Pituus", "Ask: Ask Bru; Bru: Ask Bru; Eid: Eid", ""},
	{"a,p,1\nb,p,1\nb,q,1\n", "--no-header --columns task=1,performer=2", "numbered from the one after it", "1: p q", "p: a b; q: b"},

	// Tables among the same places.
	{"km,Ask,Bru,Eid\nAsk,-,1,9\nBru,1,-,9\nEid,9,9,-\n", "--radius 5", "diagonal", "Ask: Ask Bru; Bru: Ask Bru; Eid: Eid", "Ask: Bru; Bru: Ask; Eid: "},
	{"km,Ask,Bru,Eid\nAsk,0,1,9\nBru,0,0,9\nEid,0,0,0\n", "--radius 5", "one direction", "Ask: Ask Bru; Bru: Ask Bru; Eid: Eid", "Ask: Ask Bru; Bru: Ask Bru; Eid: Ask Bru Eid"},
	{"from,to,km\nAsk,Bru,1\nAsk,Eid,9\nBru,Eid,9\n", "--radius 5", "one direction", "Ask: Ask Bru; Bru: Ask Bru; Eid: Eid", "Ask: Bru; Bru: "},
	{"name,Ida,Jon,Kai\nIda,,x,\nJon,x,,x\nKai,,x,\n", "", "as it stands", "Ida: Jon; Jon: Ida Kai; Kai: Jon", "Ida: Ida Jon; Jon: Ida Jon Kai; Kai: Jon Kai"},

	// Lists.
	{"name,tasks\nA,T1-T3\nB,T2\n", "", `"T1-T3"`, "A: T1 T2 T3; B: T2", "A: T1-T3; B: T2"},
	{"name,tasks\nA,1..4\nB,3..5\n", "", `"1..4"`, "A: 1..4; B: 3..5", "A: 1 2 3 4; B: 3 4 5"},
	{"name,tasks\nA,saw+nail\nB,nail+glue\nC,glue+saw\n", "", `"saw+nail"`, "A: nail saw; B: glue nail; C: glue saw", "A: saw+nail; B: nail+glue; C: glue+saw"},
	{"name,tasks\nA,saw; nail\nB,saw og nail\n", "", `"saw og nail"`, "A: nail saw; B: saw og nail", "A: nail saw; B: nail saw"},
	{"name,tasks\nA,saw; nail\nB,nail; glue\nC,ingen\n", "", "'ingen'", "A: nail saw; B: glue nail; C: ingen", "A: nail saw; B: glue nail; C: "},
	{"task,performer\nm1,p|q\nm2,q|r\nm3,p\n", "", "could be a list", "p|q: m1; q|r: m2; p: m3", "p: m1 m3; q: m1 m2; r: m2"},

	// Units, side tables and flags.
	{"site,client,etäisyys (mpk)\nA,a,2\nA,b,9000\n", "--radius 5km --columns value=etäisyys (mpk)", "taken for metres", "A: a", ""},
	{"name,a,b\nAda,1,1\nBen,1,0\n", "--performers name,capacity/Ada L.,1/Ben,1", "lacks 'Ada', and adds 'Ada L.'", "Ada: a b; Ben 1: a; Ada L. 1: ", ""},
	{"name,a\nAda,1\nBen,1\nCy,1\n", "--performers name,capacity/Ben,1/Cy,1", "lacks 'Ada'", "Ada: a; Ben 1: a; Cy 1: a", ""},
	{"name,Notes,a\nA,1,1\n", "--ignore Ntoes", `did you mean "Notes"`, "A: Notes a", ""},
	{"name,tasks\nA,a;b\n", "--accept yes", "--accept changes nothing", "A: a b", ""},
	{"name,tasks\nA,a;b\n", "--radius 5", "--radius changes nothing", "A: a b", ""},
	{"name,tasks,n\nA,a;b,2\n", "--columns copies=n", "--columns copies=n changes nothing", "A: a b", ""},
	{`{"performers":[{"name":"A","tasks":["a"]}]}`, "--accept >1", "--accept changes nothing", "A: a", ""},
	{"site,client,stock\nA,a,10\nB,a,2\n", "--accept >0 --tasks task,demand/a,5", "not added up as amounts", "A: a×5; B: a×5", ""},
	{patched(workbook("name|a\nGone|x\nBo|x"), `<row r="2"`, `<row r="2" hidden="1"`), "", "row 2", "Gone: a; Bo: a", "Bo: a"},
	{patched(workbook("name|old|a\nBo|x|x"), "<sheetData>", `<cols><col min="2" max="2" hidden="1"/></cols><sheetData>`), "", "column B", "Bo: a old", "Bo: a"},
}

var confirmation = regexp.MustCompile(`, (--[^.]*) says so`)

func readWith(content, line string) (*problem.Instance, error) {
	return format.Read(strings.NewReader(content), flags(strings.TrimSpace(line)))
}

func TestAnAssumptionIsStatedAndItsFlagsDoWhatItSays(t *testing.T) {
	for _, c := range assumed {
		in, err := readWith(c.content, c.flags)
		if err != nil || len(in.Assumptions) != 1 || !strings.Contains(in.Assumptions[0].Text, c.about) || outline(in) != c.taken {
			t.Errorf("%.200q: got %v, %+v", c.content, err, in)
			continue
		}
		if c.other != "" {
			expect(t, in.Assumptions[0].String(), c.content, flags(strings.TrimSpace(c.flags+" "+in.Assumptions[0].Remedy)), c.other)
		}
		if match := confirmation.FindStringSubmatch(in.Assumptions[0].Text); match != nil {
			if confirmed, err := readWith(c.content, c.flags+" "+match[1]); err != nil || confirmed.Assumptions != nil || outline(confirmed) != c.taken {
				t.Errorf("%.200q with %s: got %v, %+v", c.content, match[1], err, confirmed)
			}
		}
	}
}

const feet = `{"features":[{"type":"Feature","properties":{"name":"a"},"geometry":{"type":"Point","coordinates":[900000,200000]}},
	{"type":"Feature","properties":{"name":"b"},"geometry":{"type":"Point","coordinates":[903000,200000]}}],"crs":{"properties":{"name":"EPSG:%s"}}}`

func TestAFileWithOneSensibleReadingHasNoAssumption(t *testing.T) {
	const placeholder = `<c r="C2" t="str"><f>2*3</f></c>`
	uncalculated := patched(patched(workbook("name|a|cost\nA|x|=2*3"), placeholder, `<c r="C2"><f>2*3</f><v>0</v></c>`), "<calcPr ", `<calcPr fullCalcOnLoad="1" `)
	for _, c := range []struct{ content, flags, want string }{
		{crewHead + crew, "", crewReads},
		{"name,tasks,Team,Phone,Joined,Badge\nA,a;b,red,555 0101,2019,00417\nB,a,blue,555 0177,2023,00951\n", "", "A: a b; B: a"},
		{"name,tasks\nA,front-end; back-end; CI/CD\nB,back-end; UI/UX; Q&A\n", "", "A: CI/CD back-end front-end; B: Q&A UI/UX back-end"},
		{"name,tasks\nA,8-12; 12-16\nB,12-16; 16-20\n", "", "A: 12-16 8-12; B: 12-16 16-20"},
		{fill(towns, "Einwohner", "300", "900", "250"), "--radius 1km", "Ask: Ask Bru; Bru: Ask Bru; Eid: Eid"},
		{"km,Ask,Bru,Eid\nAsk,0,1,9\nBru,2,0,9\nEid,9,9,0\n", "--radius 5", "Ask: Ask Bru; Bru: Ask Bru; Eid: Eid"},
		{"site,client,distance,minutes\nA,a,2,5\nA,b,9000,31\nB,a,7000,22\nB,b,40,1\n", "--radius 5km", "A: a; B: b"},
		{"task,reviewers\nm1,p; q\nm2,q\n", "", "p: m1; q: m1 m2"},
		{"name,a,b\nA,1,1\nB,1,1\nTarve,2,1\n", "--columns copies=Tarve", "A: a×2 b; B: a×2 b"},
		{"a,p,1\nb,p,0\nb,q,1\n", "--no-header --columns task=1,performer=2,value=3", "p: a; q: b"},
		{"u,v,r\n1,2,0.9\n2,3,0.1\n", "--format edges --accept >0.5", "1: 1 2; 2: 1 2; 3: 3"},
		{"p edge 3 2\nd 2 L2\nv 1 0 0\ne 1 2\ne 2 1\ne 2 3\ne 3 2\n", "", path},
		{fill(feet, "2263"), "--radius 1km", "a: a b; b: a b"},
		{fill(feet, "32618"), "--radius 1km", "a: a; b: b"},
		{"name,geometry\na,SRID=2263;POINT (0 0)\nb,SRID=2263;POINT (30 0)\n", "--radius 10m", "a: a b; b: a b"},
		{`{"total":1,` + places[1:], "--radius 1km", "a 2: a b; b 1.125: a b"},
		{uncalculated, "", "A 6: a"},
		{`{"meta":{"show_contexts":true},"files":{"a.py":{"contexts":{"1":[""],"2":["t|run","u|setup"],"10":["u|run"]}}}}`, "--performers test,duration/t,1.5/u,3", "t 1.5: a.py:2; u 3: a.py:10 a.py:2"},
		{"TN:t\nSF:a.c\nDA:1,4\nDA:2,0\nBRDA:1,0,0,1\nBRDA:1,0,1,-\nend_of_record\nTN:u\nSF:a.c\nDA:2,1,sum\nend_of_record\n", "", "t: a.c:1 a.c:1 branch 0.0; u: a.c:2"},
	} {
		if in, err := readWith(c.content, c.flags); err != nil || in.Assumptions != nil || outline(in) != c.want {
			t.Errorf("%.200q: got %v, %+v", c.content, err, in)
		}
	}
}

func TestAdviceDoesNotLeadToAWrongAnswer(t *testing.T) {
	expectError(t, "performer,task,price\nA,a,1\nA,b,2\n", format.Options{}, "a price for each pair")
	expectError(t, "site,client,stock\nA,a,7\n", flags("--columns value=stock"), "cannot add up amounts")
	expectError(t, fill(towns, "range", "1", "2", "3"), flags("--radius 1km --columns radius=range"), "one range of --radius")
	expectError(t, "TN:\nSF:a.c\nDA:1,1\nend_of_record\n", format.Options{}, "--test-name")
	expectError(t, "name,tasks\nA,1-999999999\nB,5\n", format.Options{}, "--split none")
	expectError(t, "p edge 3 1\ne 1 2\ne 2 3\n", format.Options{}, "correct the header")
}
