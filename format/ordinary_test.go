package format_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"

	"github.com/muster/muster/format"
)

// flags turns a command line into options. A side table's text follows its flag, with "/" for a line end.
func flags(line string) (o format.Options) {
	for flag := range strings.SplitSeq(" "+line, " --") {
		name, value, _ := strings.Cut(flag, " ")
		value = strings.Trim(value, `"`)
		switch side := strings.NewReader(strings.ReplaceAll(value, "/", "\n")); name {
		case "format":
			o.Format = format.Format(value)
		case "radius":
			o.Radius = value
		case "accept":
			o.Accept = strings.Split(value, ",")
		case "ignore":
			o.Ignore = strings.Split(value, ",")
		case "split":
			o.Split = strings.Split(value, ",")
		case "mirror":
			o.Mirror = value
		case "hidden":
			o.Hidden = value
		case "separator":
			o.Separator = value
		case "performers":
			o.Performers = side
		case "tasks":
			o.Tasks = side
		case "columns":
			o.Columns = map[string]string{}
			for pair := range strings.SplitSeq(value, ",") {
				role, header, _ := strings.Cut(pair, "=")
				o.Columns[role] = strings.Trim(header, `"`)
			}
		default:
			o.NoHeader, o.NoNames = o.NoHeader || name == "no-header", o.NoNames || name == "no-names"
			o.Transpose, o.UnitCost = o.Transpose || name == "transpose", o.UnitCost || name == "unit-cost"
		}
	}
	return o
}

const (
	trips  = "1,7,4\n1,8,30\n2,7,25\n2,8,9\n"
	square = `{"type":"Polygon","coordinates":[[[9,49],[11,49],[11,51],[9,51],[9,49]]]}`
	places = `{"type":"FeatureCollection","features":[{"properties":{"name":"a","cost":2},"geometry":` + square + `},
		{"properties":{"name":"b","cost":1.125},"geometry":{"type":"Point","coordinates":[10,50.001,300]}}]}`
	path = "1: 1 2; 2: 1 2 3; 3: 2 3"
)

var ordinary = []struct{ content, flags, want string }{
	{"src,dst,secs\n" + trips, "--radius 10s", "1: 7; 2: 8"},
	{"InputID,TargetID,Distance\n" + trips, "--radius 10", "1: 7; 2: 8"},
	{"node1,node2,length\n" + trips, "--radius 10", "1: 7; 2: 8"},
	{"i,j,w\n" + trips, "--radius 10", "1: 7; 2: 8"},
	{"site,demand point,dist_km\nA,x,1.2\nA,y,4\nB,y,0.9\n", "--radius 1500m --columns value=dist_km", "A: x; B: y"},
	{"start_vid,end_vid,agg_cost\n" + trips, "--radius 10", "1: 7; 2: 8"},
	{"origin,destination,cost\n" + trips, "--radius 10", "1: 7; 2: 8"},
	{"tract,clinic,hours\n" + trips, "--radius 600min", "7: 1; 8: 2"},
	{",from_id,to_id,feet\n0,1,7,4\n1,1,8,30\n2,2,7,25\n3,2,8,9\n", "--radius 3m", "1: 7; 2: 8"},
	{"site,client,distance_km,time_min\nA,a,1,50\nA,b,9,5\n", "--radius 15min", "A: b"},
	{"Distances in km,,\nsite,a,b\nA,0.5,2\n", "--radius 800m", "A: a"},
	{"site,a,b,c,d\nA,-1,NULL,Infinity,3\n", "--radius 5", "A: d"},
	{"Person,Task,Bid,COI\nA,a,yes,1\nA,b,yes,\nB,a,conflict,0\n", "", "A: b; B: "},
	{"Person,Task,Conflict\nA,a,yes\nA,b,no\n", "--accept no", "A: b"},
	{"Person,Task,Comment\nA,a,fine\nA,b,late\nB,a,early\n", "", "A: a b; B: a"},
	{"name,a,b\nA,0.5,2\nB,,3\n", "--accept <3", "A: a b; B: "},
	{"name,a,b\nA,>5,7\n", "--accept >5", "A: a"},
	{"name,a,b\nA,level 1,level 3\n", "--accept level 2,level 3,maybe", "A: b"},
	{"name,Locked in,Locked out,a\nA,1,0,1\nB,0,1,1\n", "", "A!: a; B-: a"},
	{"name,Cost accounting,Conflict resolution\nA,1,0\n", "", "A: Cost accounting"},
	{"name,a,b\nA,✓,✗\n", "", "A: a"},
	{"name,a,b\nA,x,\nB,x,x\nHeadcount,2,1\n", "", "A: a; B: a b"},
	{"name,a,b\nA,1,0\nCount Basie,0,1\n", "", "A: a; Count Basie: b"},
	{"name,a,b,Sum (insured)\nA,1,1,0\nB,0,0,1\n", "", "A: a b; B: Sum (insured)"},
	{"name,a,b,Skill count\nA,x,x,2\nB,,x,1\n", "", "A: a b; B: b"},
	{"name,a,b\nA,x,\nB,,x\nOn hand,1,1\n", "", "A: a; B: b"},
	{"name,Load 1,Load 2\nA,1,0\n", "", "A: Load 1"},
	{"id,x_km,POINT_Y\na,0,0\nb,3,4\n", "--radius 4999m", "a: a; b: b"},
	{"p,q,r\n0,0,0\n0,1,9\n1,0,9\n1,1,3\n", "--radius 5", "0: 0; 1: 1"},
	{"name,1,2,3\n1,1,0,0\n2,0,1,1\n", "", "1: 1; 2: 2 3"},
	{"name,Skill 1,Skill 2,Fee\nA,red wine,b,2\nB,b,,3\n", "", "A 2: b red wine; B 3: b"},
	{"who,can\nA,\"[\"\"a, b\"\", 'c']\"\nB,['c' 'd']\nC,[]\nD,\"{1, 2}\"\nE,[1 2]\n", "", "A: a, b c; B: c d; C: ; D: 1 2; E: 1 2"},
	{"Here it is:\n```\n|name|a|b|\n|---|---|---|\n|A|x||\n```\nEnjoy\n", "", "A: a"},
	{"Person,Task\nA,a\n", "--tasks Report,2031/Spring,list/Task,Copies/a,2", "A: a×2"},
	{"Person,Task\nA,a\n", "--tasks Zones/a/b", "A: a"},
	{"Person,Task\nA,Total\n", "--tasks Task,Demand/Total,3", "A: Total×3"},
	{"Person,Task\nA,a\n", "--performers Who,Spend/A,4 --columns cost=Spend", "A 4: a"},
	{"name,cost,a\nA,0.30000000000000004,1\nB,100.33333333333333,1\n", "", "A 0.3: a; B 100.333333333333: a"},
	{places, "--radius 1km", "a 2: a b; b 1.125: a b"},
	{"WKT,id\n\"POLYGON ((179 0, -179 0, -179 2, 179 2, 179 0))\",a\nSRID=4326;point z (180 1 5),b\n", "--radius 1km", "a: a b; b: a b"},
	{"name,geom\na,POINT (500000 4000)\nb,POINT (500300 4400)\n", "--radius 0.5km", "a: a b; b: a b"},
	{"% made up\n1 2 {'w': 1, \"x\": 2}\n2 3 {}\n", "--format edges", path},
	{"Id,Source,Target,Weight\n0,1,2,5\n1,3,2,7\n", "--format edges", path},
	{"e 1 2\ne 2 3\n", "--format edges", path},
	{"name,a,b\nA,Maybe.,ｙｅｓ\n", "--accept yes,maybe", "A: a b"},
	{"c-\np col 3 2\ne 1 2\ne 2 3\n", "", path},
	{"%%MatrixMarket matrix coordinate real symmetric\n3 3 3\n2 1 .5\n3 2 1\n3 1 0\n", "", path},
	{"c=====\np ds 3 2\n1 2\n2 3\n", "", path},
}

func TestOrdinaryFiles(t *testing.T) {
	for _, c := range ordinary {
		for _, saved := range []string{c.content, "\ufeff" + strings.ReplaceAll(c.content, "\n", "\r\n"), gzipped(c.content)} {
			expect(t, c.content, saved, flags(c.flags), c.want)
		}
	}
}

// Each is refused with advice, and read rightly once that is followed. What is in brackets is left to the user.
var advised = []struct{ content, flags, advice, want string }{
	{"Unit,Ward\nA,a\nA,b\nB,a\n", "", "--columns performer=Unit,task=Ward", "A: a b; B: a"},
	{"A,p,1\nA,q,9\nB,p,9\nB,q,2\n", "--radius 5", "--format pairs --no-header", "A: p; B: q"},
	{"n,X,Y\na,2.35,48.85\nb,2.45,48.85\n", "--radius 3km", "--columns lon=X,lat=Y", "a: a; b: b"},
	{"n,shape\na,POINT (0 0)\nb,POINT (3 4)\n", "--radius 5", "--columns x=shape,y=shape", "a: a b; b: a b"},
	{"Person,Task,Barred\nA,a,yes\nA,b,no\n", "", "--columns conflict=Barred", "A: b"},
	{"Person,Task,Bid,Vetoed by chair\nA,a,1,1\nA,b,1,0\n", "", `--columns conflict="Vetoed by chair"`, "A: b"},
	{"Person,Task,Fit\nA,a,0.9\nA,b,0.1\nB,a,0.2\n", "", "--columns value=Fit[ --accept >0.5]", "A: a; B: "},
	{"name,Max shifts,a\nA,1,1\nB,0,1\n", "", `--columns capacity="Max shifts"`, "A 1: a; B 0: a"},
	{"name,Available,a\nA,yes,1\nB,no,1\n", "", "--columns available=Available", "A: a; B-: a"},
	{"name,Status,a\nA,x,\n", "", "--columns status=[]", "A: Status"},
	{"Person,Task\n1,a\n2,a\n", "--performers id,cost,status/1,1,3/2,1,2", "--columns status=status", "1- 1: a; 2! 1: a"},
	{"name,a,b\nA,✔,x\n", "", "--accept ✔", "A: a"},
	{"name,a,Notes\nA,pro,away\n", "--accept pro", "--ignore Notes", "A: a"},
	{"name,Pick 1,Pick 2\nA,a,b\nB,b,\n", "", "--format lists", "A: a b; B: b"},
	{"name,Price,a\nA,70,1\nB,,1\n", "", "--unit-cost", "A: a; B: a"},
	{"A,x,,x\nB,,x,\n", "", "--no-header", "A: 1 3; B: 2"},
	{"Ash,4,9\nElm,7,2\n", "--radius 5", "--no-header", "Ash: 1; Elm: 2"},
	{"Oslo,Bodø\n0,840\n840,0\n", "--radius 5", "--no-names", "1: Oslo; 2: Bodø"},
	{"1 1 1\n1 1 0\n", "", "--no-header --no-names", "1: 1 2 3; 2: 1 2"},
	{"A,B\n1,0\n1,1\n", "--transpose", "--no-names", "A: 1 2; B: 2"},
	{"0,5,9\n5,0,4\n9,4,0\n", "--radius 4", "--no-header --no-names", "1: 1; 2: 2 3; 3: 2 3"},
	{"Zone A,Zone B\n0,1\n1,1\n", "", "--no-names", "1: Zone B; 2: Zone A Zone B"},
	{"Store,1,0\nDepot,0,1\n", "", "--no-header", "Store: 1; Depot: 2"},
	{"source,target\n1,2\n2,3\n2,1\n3,2\n", "", "--format edges", path},
	{"1 2\n2 3\n", "", "--format edges", path},
	{"a,b,Holder\n1,0,A\n0,1,B\n", "", "--columns name=Holder", "A: a; B: b"},
	{"name,a,b,Total\nA,1,1,0\n", "", "--columns total=", "A: a b"},
}

func TestFollowingTheAdviceGivesTheRightInstance(t *testing.T) {
	for _, c := range advised {
		quoted, _, _ := strings.Cut(c.advice, "[")
		expectError(t, c.content, flags(c.flags), quoted)
		expect(t, c.content, c.content, flags(c.flags+" "+strings.NewReplacer("[", "", "]", "").Replace(c.advice)), c.want)
	}
}

func TestRefusalsNameTheirCause(t *testing.T) {
	for _, c := range []struct{ content, flags, cause string }{
		{"from,to,Duration\n" + trips, "--radius 5km", "is a length|times"},
		{"from,to,travel_time\n" + trips, "--radius 5min", "seconds, minutes or hours"},
		{places, "--radius 5min", "is a time"},
		{"name,a,b\nA,expert,advanced\n", "--accept expert,advnaced", `"advnaced"|"advanced"`},
		{"name,a\nA,conflict\n", "--accept conflict", "never"},
		{"name,a\nA,1\n", "--accept >0,<5", "every number"},
		{"name,a,b\nA,✗,\n", "", "yes or no"},
		{"name,a,b\nA,1,1\nTotal,0,1\n", "", "does not add up"},
		{"Person,Task\nA,a\nB,a\n", "--performers name,cost/A,9", `"B" has no cost`},
		{"/* crew */\n{\"performers\": []}", "", "line 1|comment"},
		{"3 2\n1 2\n2 3\n", "--format edges", "count the vertices"},
		{strings.Replace(places, "[10,", "[null,", 1), "--radius 1km", "feature 2"},
		{"// map\n" + places, "--radius 1km", "comment"},
		{"p edge 3 2\ne 1 2\n", "", "cut short"},
		{strings.Replace(places, "Point", "LineString", 1), "--radius 1km", "feature 2"},
	} {
		expectError(t, c.content, flags(c.flags), c.cause)
	}
}

func TestCodePagesAreReadOrRefused(t *testing.T) {
	for page, names := range map[string]string{
		"gbk": "张伟,数据库", "big5": "陳小明,資料庫", "shift_jis": "田中,データ", "euc-kr": "김민준,데이터", "koi8-r": "Борис,Сеть",
		"windows-1250": "Michał,Księgowość", "windows-1253": "Γιώργος,Δίκτυα", "macintosh": "Renée,Sécurité",
	} {
		name, task, _ := strings.Cut(names, ",")
		as, _ := htmlindex.Get(page)
		content := encoded("name,"+task+"\n"+name+",1\n", as)
		expectError(t, content, format.Options{}, "--encoding")
		expect(t, page, content, format.Options{Encoding: page}, name+": "+task)
	}
	expect(t, "western", encoded("name,Größe,Coût €\nJoão O’Brien,1,0\n", charmap.Windows1252), flags("--columns cost="), "João O’Brien: Größe")
}

func TestWorkbookCells(t *testing.T) {
	book := workbook("name|a|b\nA|x|=\"x\"")
	expect(t, "no saved value", book, format.Options{}, "A: a b")
	expect(t, "empty text saved", patched(book, "</f>", "</f><v></v>"), format.Options{}, "A: a")
	stray := patched(workbook("name|a\nA|x"), "</sheetData>", `<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>`)
	expect(t, "a stray cell", stray, format.Options{}, "A: a")
}

func TestTheSummaryNamesWhatIsLeftOutOrRounded(t *testing.T) {
	options := flags("--ignore e")
	options.Describe = func(summary string) {
		for _, want := range []string{"'a', 'b', 'c' and 'd' not used", "'e' ignored", "off by less than 1e-12"} {
			if !strings.Contains(summary, want) {
				t.Errorf("%q lacks %q", summary, want)
			}
		}
	}
	expect(t, "summary", "Person,Task,Cost,a,b,c,d,e\nA,t,100.33333333333333,p,q,r,s,u\n", options, "A 100.333333333333: t")
}

func TestAnErrorQuotesOnlyTheStartOfAValue(t *testing.T) {
	long := strings.Repeat("n", 5000)
	if _, err := format.Read(strings.NewReader("name,a\n"+long+",1\n"+long+",0\n"), format.Options{}); err == nil || len(err.Error()) > 400 {
		t.Errorf("got %.500v", err)
	}
}

func fuzz(f *testing.F, options format.Options, belongs func(content, flags string) bool) {
	for _, c := range ordinary {
		if belongs(c.content, c.flags) {
			f.Add(c.content)
		}
	}
	f.Fuzz(func(t *testing.T, content string) {
		in, err := format.Read(strings.NewReader(content), options)
		if err == nil && len(in.Tasks) < 1000 && outline(read(t, written(t, in))) != outline(in) {
			t.Errorf("%q does not survive being written", content)
		}
	})
}

func FuzzGraph(f *testing.F) {
	fuzz(f, flags("--format edges"), func(content, flags string) bool {
		return strings.Contains(flags, "edges") || !strings.Contains(content, ",")
	})
}

func FuzzPlaces(f *testing.F) {
	fuzz(f, flags("--radius 1km"), func(_, flags string) bool { return strings.HasSuffix(flags, "km") })
}

func FuzzOrdinaryTable(f *testing.F) {
	fuzz(f, format.Options{}, func(string, string) bool { return true })
}
