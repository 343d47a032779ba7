package builder

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/sheet"
	"github.com/muster/muster/format/internal/table"
	"github.com/muster/muster/internal/oracle"
)

func TestRepeatsChoosesAmongRowsThatDisagree(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		repeats := rapid.SampledFrom([]string{"", "first", "last"}).Draw(t, "repeats")
		tab, b := table.New(sheet.FromText(""), input.Options{Repeats: repeats}, ""), Builder{}
		want, disagree := map[string]bool{}, false
		for _, said := range rapid.SliceOf(rapid.StringMatching(`[pq][abc][+-]`)).Draw(t, "rows") {
			pair, can, row := said[:2], said[2] == '+', sheet.Row{}
			b.AddMention(b.AddPerformer(tab, row, 0, pair[:1]), b.AddTask(tab, row, 1, pair[1:]), can, 0, row)
			before, seen := want[pair]
			if disagree = disagree || seen && before != can; !seen || repeats == "last" {
				want[pair] = can
			}
		}
		if b.Finish(tab); (tab.Err != nil) != (disagree && repeats == "") {
			t.Fatalf("the error is %v", tab.Err)
		}
		var got []string
		for _, p := range b.Performers {
			for _, j := range p.Tasks {
				got = append(got, p.Name+b.Tasks[j].Name)
			}
		}
		maps.DeleteFunc(want, func(_ string, can bool) bool { return !can })
		if slices.Sort(got); !slices.Equal(got, slices.Sorted(maps.Keys(want))) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestCaseDecidesWhetherTwoSpellingsAreOneName(t *testing.T) {
	for option, want := range map[string]int{"merge": 1, "keep": 2, "": 2} {
		tab, names := table.New(sheet.FromText(""), input.Options{Case: option}, ""), Names{}
		for _, name := range []string{"José", "Jose\u0301", "JOSÉ"} {
			names.Number(tab, sheet.Row{}, 0, "task", name)
		}
		if len(names.Spellings) != want || (tab.Err != nil) != (option == "") {
			t.Errorf("--case %q: got %q, %v", option, names.Spellings, tab.Err)
		}
	}
}
