package jobstore

import (
	"bytes"
	"encoding/json"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/problem"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// memoryStore is a protocol.Store in a map, which counts the chunks that are read.
type memoryStore struct {
	size, reads int
	chunks      map[protocol.Hash][]byte
}

func newStore(size int) *memoryStore {
	return &memoryStore{size: size, chunks: map[protocol.Hash][]byte{}}
}

func (s *memoryStore) Size() int { return s.size }

func (s *memoryStore) Put(chunk []byte) error {
	s.chunks[protocol.HashOf(chunk)] = bytes.Clone(chunk)
	return nil
}

func (s *memoryStore) Get(hash protocol.Hash) ([]byte, error) {
	s.reads++
	return s.chunks[hash], nil
}

func jobOf(seed uint64) *bnb.Job {
	return must(bnb.NewJob(must(problem.Shape{Performers: 20, Tasks: 30, Seed: seed}.Matrix(0.3))))
}

func TestAStoredJobHasTheAnswerOfTheOriginal(t *testing.T) {
	ctx := t.Context()
	oracle.Check(t, 100, func(t *rapid.T) {
		in, store := oracle.Question(t, 7, 6), newStore(protocol.LargestChunk)
		if in.IsSeries() {
			t.Skip("a series is no job")
		}
		if rapid.Bool().Draw(t, "keeps a plan") {
			in.Keep = oracle.Earlier(t, in)
		}
		spec := must(PutJob(store, must(bnb.NewJob(in)), bnb.Settings{}))
		loaded := must(LoadJob(store, spec)).Instance()
		oracle.AgreeOnQuestion(t, in, must(bnb.Solve(ctx, loaded, bnb.Options{Threads: 1})))
		if !bytes.Equal(must(json.Marshal(loaded.Question)), must(json.Marshal(in.Question))) {
			t.Fatalf("the question %+v is loaded as %+v", in.Question, loaded.Question)
		}
	})
}

func TestSettingsReadBack(t *testing.T) {
	job, store := jobOf(1), newStore(protocol.LargestChunk)
	want := must(job.Settings(bnb.Options{Seed: 7, Gap: 0.1, Target: new(3.0), Stats: true, Off: []string{"restarts"}, Start: []string{"p2"}}))
	spec := must(PutJob(store, job, want))
	got := Settings(spec)
	if got.Start = must(LoadStart(store, spec)); !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	// A field that the engine gains must be stored too, or a cluster would search without it.
	stored := reflect.TypeFor[protocol.Settings]()
	for field := range reflect.TypeFor[bnb.Settings]().Fields() {
		if twin, _ := stored.FieldByName(field.Name); field.IsExported() && field.Tag != `json:"-"` && twin.Tag != field.Tag {
			t.Errorf("protocol.Settings has no field %s %s", field.Name, field.Tag)
		}
	}
}

func TestOnlyALargeJobIsSharedWithinAProcess(t *testing.T) {
	for size, shared := range map[int]bool{protocol.LargestChunk: false, 16: true} { // a job of many chunks counts as large
		job, store := jobOf(2), newStore(size)
		spec := must(PutJob(store, job, bnb.Settings{}))
		if ShareJob(spec, job); (must(LoadJob(store, spec)) == job) != shared {
			t.Errorf("a job of %d chunks: shared should be %v", len(spec.Instance), shared)
		}
		own := CacheFor("a", "job", spec, nil)
		if CacheFor("a", "job", spec, nil) != own || (CacheFor("b", "job", spec, nil) == own) != shared {
			t.Errorf("the cache of a job of %d chunks: shared should be %v", len(spec.Instance), shared)
		}
	}
}

func TestACacheReadsOnlyWhatItLacks(t *testing.T) {
	store, cache := newStore(protocol.LargestChunk), &PresolvedCache{}
	var (
		blobs []protocol.Blob
		costs []int64
	)
	for _, job := range []*bnb.Job{jobOf(1), must(bnb.NewJob(&problem.Instance{}))} {
		presolved := must(job.Prepare(t.Context(), bnb.Settings{}))
		blobs, costs = append(blobs, must(protocol.Put(store, presolved.Encode))), append(costs, presolved.Book().Summary().Cost)
	}
	var reads []int
	for _, k := range []int{0, 0, 1, 1, 0} {
		presolved := must(cache.Load(store, blobs[k], nil, bnb.Settings{}))
		if reads = append(reads, store.reads); presolved.Book().Summary().Cost != costs[k] || cache.Loaded() != presolved {
			t.Errorf("job %d is loaded with %+v", k, presolved.Book().Summary())
		}
	}
	if !slices.Equal(reads, []int{1, 1, 2, 2, 3}) {
		t.Errorf("the store had been read %v times", reads)
	}
}
