package tree

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

// bookInRound returns a book whose team costs 200 and whose only lease has begun round 7, with a Lagrangian bound of 100.
func bookInRound(batches int) *Book {
	book := newBook(200, 0)
	subtree, _ := book.Take(1)
	round := &Round{ID: 7, Serial: 2, Unit: 5, Scale: 10, Base: 200, Batches: make([]Batch, batches)}
	_ = book.Update(1, Report{Team: Team{Cost: 200}, Rest: &subtree, Round: round}, 0)
	return book
}

func gainReport(id BatchID, gain int64) Report {
	return Report{Team: Team{Cost: 200}, Batches: []BatchReport{{id, Batch{Gain: gain, Done: true}}}}
}

func TestAGainCountsOnceAndOnlyInItsOwnRound(t *testing.T) {
	book := bookInRound(2)
	for _, step := range []struct {
		id          BatchID
		gain, bound int64
	}{
		{BatchID{7, 0}, 11, 110}, // 21.1 units of 5 round up to 22
		{BatchID{7, 0}, 11, 110},
		{BatchID{6, 1}, 50, 110},
		{BatchID{7, 2}, 50, 110},
		{BatchID{7, 1}, 20, 120},
		{BatchID{7, 1}, 500, 120}, // a bound above a known team is a fault, and must not prove that team
	} {
		if book.Learn(gainReport(step.id, step.gain)); book.Summary().Bound != step.bound {
			t.Fatalf("after %+v the bound is %d", step, book.Summary().Bound)
		}
	}
	for _, proposed := range []Round{{ID: 8, Serial: 2}, {ID: 9, Serial: 3}} {
		_ = book.Update(1, Report{Team: Team{Cost: 200}, Rest: &Subtree{}, Round: &proposed}, 0)
		if book.HasRound(0, proposed.ID) != (proposed.Serial > 2) || book.Summary().Bound != 120 {
			t.Errorf("after the proposal %+v, the book has %+v", proposed, book.Parts[0])
		}
	}
}

func TestEveryBatchIsDealtToOneSearcherAtATimeUntilItIsDone(t *testing.T) {
	oracle.Check(t, 300, func(t *rapid.T) {
		var dealer Dealer[int]
		book, held := bookInRound(rapid.IntRange(1, 6).Draw(t, "batches")), map[int]BatchID{}
		part := &book.Parts[0]
		for _, dice := range rapid.SliceOf(rapid.IntRange(0, 15)).Draw(t, "events") {
			switch searcher := dice % 4; dice / 4 {
			case 0:
				dealer.DropAll(func(k int) bool { return k == searcher })
				delete(held, searcher)
			case 1:
				book.Learn(gainReport(held[searcher], 1))
			default:
				had, orders := held[searcher], dealer.Orders(searcher, part)
				if had.Round != 0 && !part.Round.Batches[had.Number].Done && orders.Batch != had {
					t.Fatalf("searcher %d lost its batch", searcher)
				}
				held[searcher] = orders.Batch
				holders := make([]int, len(part.Round.Batches))
				for _, id := range held {
					if id.Round != 0 {
						holders[id.Number]++
					}
				}
				for k, b := range part.Round.Batches {
					if holders[k] > 1 || orders.Batch.Round == 0 && !b.Done && holders[k] == 0 || orders.Ended != nil && !b.Done {
						t.Fatalf("batch %d has %d holders, and the orders are %+v", k, holders[k], orders)
					}
				}
			}
		}
	})
}

func TestARestartIsTakenAlthoughTheTeamHasImprovedMeanwhile(t *testing.T) {
	book := newBook(10, 5)
	subtree, _ := book.Take(1)
	better := Team{Cost: 9, Bits: []byte{1}}
	book.Offer(better)
	restart := &Restart{After: 1, MayLag: true, Chosen: Team{Cost: 3}, Parts: []Part{{Best: Team{Part: 1, Cost: 7}, Open: []Subtree{{Part: 1}}, Size: 1}}}
	if err := book.Update(1, Report{Rest: &subtree, Team: Team{Cost: 10}, Restart: restart}, 0); err != nil || book.Restarts != 1 {
		t.Fatalf("the restart was refused: %v", err)
	}
	if teams := book.Teams(); book.Summary().Cost != 9 || book.Tighten().Cost != 9 || len(teams) != 1 || teams[0].Cost != 9 {
		t.Errorf("the better team is lost: %+v", teams)
	}
	book.Offer(Team{Part: 1, Cost: 5, Bits: []byte{1}})
	if teams := book.Teams(); book.Summary().Cost != 8 || len(teams) != 2 {
		t.Errorf("the new part's team does not count: %+v", teams)
	}
}

func TestClosingIsTheFallOfTheGapInTheLaterHalf(t *testing.T) {
	history := History{{0, 200, 100}, {50_000, 100, 90}, {100_000, 100, 92}}
	if falling, still := history.Closing(120_000), history.Closing(200_000); falling < 0.0199 || falling > 0.0201 || still != 0 {
		t.Errorf("the gap falls by %v in a minute, and later by %v; want 0.02 and 0", falling, still)
	}
}
