package ledger

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/muster/muster/internal/protocol"
)

// Snapshot is a ledger at one moment. Written out, it is a line of JSON for the header, one for the
// ledger, and one for each chunk.
type Snapshot struct {
	ledger json.RawMessage
	chunks map[protocol.Hash][]byte
}

type header struct {
	Version int `json:"version"`
	Chunks  int `json:"chunks"`
}

// Snapshot returns a copy that later commands do not change.
func (l *Ledger) Snapshot() (*Snapshot, error) {
	data, err := json.Marshal(l)
	return &Snapshot{data, maps.Clone(l.chunks)}, err
}

// Write writes the snapshot.
func (s *Snapshot) Write(w io.Writer) error {
	lines := []any{header{Version, len(s.chunks)}, s.ledger}
	for _, hash := range slices.Sorted(maps.Keys(s.chunks)) {
		lines = append(lines, s.chunks[hash])
	}
	encoder := json.NewEncoder(w)
	for _, line := range lines {
		if err := encoder.Encode(line); err != nil {
			return err
		}
	}
	return nil
}

// Read returns the ledger in a written snapshot.
func Read(r io.Reader) (*Ledger, error) {
	decoder, l := json.NewDecoder(r), New()
	var h header
	if err := decoder.Decode(&h); err != nil {
		return nil, err
	}
	if err := CheckVersion(h.Version); err != nil {
		return nil, err
	}
	if err := decoder.Decode(l); err != nil {
		return nil, err
	}
	for range h.Chunks {
		var chunk []byte
		if err := decoder.Decode(&chunk); err != nil {
			return nil, err
		}
		l.chunks[protocol.HashOf(chunk)] = chunk
	}
	return l, nil
}

// Encode returns the command as a log entry.
func (c Command) Encode() ([]byte, error) {
	c.Version = Version
	return json.Marshal(c)
}

// Decode returns the command in a log entry.
func Decode(entry []byte) (c Command, err error) {
	if err := json.Unmarshal(entry, &c); err != nil {
		return c, err
	}
	return c, CheckVersion(c.Version)
}

// CheckVersion fails if data of that format version cannot be read.
func CheckVersion(version int) error {
	if version != Version {
		return fmt.Errorf("the data has format %d, and this muster reads format %d; use a newer release", version, Version)
	}
	return nil
}
