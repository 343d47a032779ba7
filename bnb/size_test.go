package bnb

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb/internal/technique"
	"github.com/muster/muster/internal/oracle"
)

// A cluster lists a job's size and its undone work from the book alone, without working out the plan.
func TestABookCountsTheMembersAndTheUndoneUnitsOfItsAnswer(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		in, required := oracle.Any().Draw(t, "instance"), 0
		for i := range in.Performers {
			if p := &in.Performers[i]; p.Required {
				required++
			} else if p.Price() == 0 {
				p.Cost = nil
			}
		}
		in.AllowUnassigned = true
		job, err := NewJob(in)
		if err != nil {
			t.Fatal(err)
		}
		presolved, _ := job.Prepare(context.Background(), Settings{Off: rapid.SampledFrom([]technique.Set{0, technique.SmallParts}).Draw(t, "off")})
		book := presolved.Book()
		result, err := job.Answer(context.Background(), Outcome{Plan: presolved, Teams: book.Teams(), Summary: book.Summary(), Work: -1})
		if err != nil {
			t.Fatal(err)
		}
		undone := int64(0)
		for _, units := range result.Unassigned {
			undone += int64(units)
		}
		if required+book.PaidMembers() != len(result.Team) || book.Missing != undone {
			t.Fatalf("the book has %d paid members and %d units missing, but the answer is %+v", book.PaidMembers(), book.Missing, result)
		}
	})
}
