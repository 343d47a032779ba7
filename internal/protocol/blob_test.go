package protocol

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

// memoryStore is a Store in a map.
type memoryStore struct {
	size   int
	chunks map[Hash][]byte
}

func (s memoryStore) Size() int                     { return s.size }
func (s memoryStore) Get(hash Hash) ([]byte, error) { return s.chunks[hash], nil }

func (s memoryStore) Put(chunk []byte) error {
	s.chunks[HashOf(chunk)] = bytes.Clone(chunk)
	return nil
}

func TestABlobReadsBackUnlessAChunkIsDamaged(t *testing.T) {
	oracle.Check(t, 50, func(t *rapid.T) {
		want, store := rapid.SliceOf(rapid.Byte()).Draw(t, "data"), memoryStore{rapid.IntRange(1, 64).Draw(t, "size"), map[Hash][]byte{}}
		blob, err := Put(store, func(w io.Writer) error {
			_, err := w.Write(want)
			return err
		})
		if err != nil {
			t.Fatal(err)
		}
		for _, chunk := range store.chunks {
			if len(chunk) > store.size {
				t.Fatalf("a chunk has %d bytes", len(chunk))
			}
		}
		r, err := Open(store, blob)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := io.ReadAll(r); err != nil || !bytes.Equal(got, want) {
			t.Fatalf("got %v, %v", got, err)
		}
		store.chunks[rapid.SampledFrom(blob).Draw(t, "damaged")][0]++
		if _, err := Open(store, blob); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Fatalf("a damaged chunk gives %v", err)
		}
	})
}
