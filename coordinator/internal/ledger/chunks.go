package ledger

import (
	"slices"
	"time"

	"github.com/muster/muster/internal/protocol"
)

// chunk is a piece of a blob, with the time of its upload. A chunk is stored before the job that will name it, so one that no
// job names is kept for an hour.
type chunk struct {
	Data []byte    `json:"data"`
	Put  time.Time `json:"put"`
}

// Chunk returns a chunk, or nil. The caller must not change it.
func (l *Ledger) Chunk(hash protocol.Hash) []byte { return l.chunks[hash].Data }

// Has reports whether all the chunks are there.
func (l *Ledger) Has(hashes []protocol.Hash) bool {
	return !slices.ContainsFunc(hashes, func(hash protocol.Hash) bool { return l.Chunk(hash) == nil })
}

// Chunks returns the hashes of all the chunks that the job names, in no fixed order.
func (j *Job) Chunks() []protocol.Hash {
	all := slices.Concat(j.Spec.Instance, j.Spec.Start, j.Spec.Keep, j.Display.Columns, j.blobs(), j.First.blobs())
	if j.Greedy != nil {
		all = append(all, j.Greedy.Presolved...)
	}
	return all
}

func (s *Search) blobs() []protocol.Hash {
	if s == nil {
		return nil
	}
	all := slices.Concat(s.Presolved, slices.Concat(s.Restarts...))
	for _, warm := range s.Warm {
		all = append(all, warm...)
	}
	for _, prices := range s.Prices {
		all = append(all, prices...)
	}
	return all
}

// Abandoned returns the chunks that no job names, and that were uploaded more than an hour ago.
func (l *Ledger) Abandoned(now time.Time) (hashes []protocol.Hash) {
	named := l.named()
	for hash, c := range l.chunks {
		if !named[hash] && now.Sub(c.Put) > time.Hour {
			hashes = append(hashes, hash)
		}
	}
	return hashes
}

// dropChunks drops those of the given chunks that no job names.
func (l *Ledger) dropChunks(hashes []protocol.Hash) {
	named := l.named()
	for _, hash := range hashes {
		if !named[hash] {
			delete(l.chunks, hash)
		}
	}
}

func (l *Ledger) named() map[protocol.Hash]bool {
	named := map[protocol.Hash]bool{}
	for _, job := range l.Jobs {
		for _, hash := range job.Chunks() {
			named[hash] = true
		}
	}
	return named
}
