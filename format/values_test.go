package format_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/muster/muster/format"
	"github.com/muster/muster/problem"
)

// values lists each pair's distance or score, then the tasks' weights and the unit.
func values(in *problem.Instance) string {
	var words []string
	for i, p := range in.Performers {
		tasks, distances := in.Reach(i)
		for k, j := range tasks {
			if distances != nil {
				words = append(words, fmt.Sprintf("%s-%s:%v", p.Name, in.Tasks[j].Name, distances[k]))
			}
			if p.Scores != nil {
				words = append(words, fmt.Sprintf("%s-%s*%v", p.Name, in.Tasks[j].Name, p.Scores[k]))
			}
		}
	}
	for _, t := range in.Tasks {
		if t.Weight != nil {
			words = append(words, fmt.Sprintf("%s=%v", t.Name, *t.Weight))
		}
	}
	return strings.TrimSpace(strings.Join(words, " ") + " " + in.Unit)
}

func TestDistancesScoresAndWeightsAreKept(t *testing.T) {
	const far = `{"tasks": [{"name": "a", "weight": 0}, "b"], "unit": "km", "performers": [{"name": "n", "tasks": ["a", "b"], "distances": [1.5, 9]}]}`
	for _, c := range [][3]string{
		{"name,x,y,population\na,0,0,5\nb,3,4,0.5\nc,50,0,7\n", "--radius 5", "a-a:0 a-b:5 b-a:5 b-b:0 c-c:0 a=5 b=0.5 c=7"},
		{"name,x,y\na,0,0\nb,30,40\n", "--radius min", "a-a:0 a-b:50 b-a:50 b-b:0"},
		{"performer,task,distance_km\nn,a,1.5\nn,b,9\ns,b,2\n", "--radius 2000m", "n-a:1.5 s-b:2 km"},
		{"performer,task,minutes,population\nn,a,4,10\nn,b,6,20\ns,b,2,20\n", "--radius 5min", "n-a:4 s-b:2 a=10 b=20 min"},
		{"performer,task,distance\na,x,1\na,y,7\nb,y,2\n", "--radius 5", "a-x:1 b-y:2"},
		{"from,to,distance\na,x,1\nb,x,2\n", "--radius 5", "a-x:1 b-x:2"},
		{"performer,task,score\na,x,1\nb,y,2\n", "--accept >0", "a-x*1 b-y*2"},
		{"site,a,b\nn,4,9\ns,7,2\n", "--radius 7", "n-a:4 s-a:7 s-b:2"},
		{"reviewer,paper,bid\nn,a,yes\nn,b,maybe\ns,b,no\ns,a,maybe\n", "--accept yes,maybe", "n-a*2 n-b*1 s-a*1"},
		{"reviewer,a,b\nn,0.9,0.2\ns,0.7,0.8\n", "--accept >=0.7", "n-a*0.9 s-a*0.7 s-b*0.8"},
		{"performer,task\nn,a\nn,b\n", "--tasks task,weight/b,3/a,2", "a=2 b=3"},
		{far, "", "n-a:1.5 n-b:9 a=0 km"},
		{far, "--radius 1500m", "n-a:1.5 a=0 km"},
	} {
		in, err := format.Read(strings.NewReader(c[0]), flags(c[1]))
		if err != nil || values(in) != c[2] {
			t.Fatalf("%q %s: want %s, got %v, %+v", c[0], c[1], c[2], err, in)
		}
		if again := read(t, written(t, in)); values(again) != c[2] {
			t.Errorf("%q came back from JSON as %s", c[2], values(again))
		}
	}
}

func TestUnclearWeightsAreRefusedWhereTheyMatter(t *testing.T) {
	for content, want := range map[string]string{
		"name,x,y,weight\na,0,0,5\nb,3,4,\n":                 "has no weight",
		"name,x,y,weight\na,0,0,5\nb,3,4,-1\n":               "-1",
		"name,x,y,households\na,0,0,5\nb,3,4,2\n":            "--columns weight=households",
		"name,x,y,weight,population\na,0,0,5,1\nb,3,4,2,9\n": "--columns weight=",
	} {
		expectError(t, content, format.Options{Radius: "5", Weighted: true}, want)
		if in, err := format.Read(strings.NewReader(content), format.Options{Radius: "5"}); err != nil || in.Tasks[0].Weight != nil {
			t.Errorf("%q: where weights do not matter, got %v", content, err)
		}
	}
}
