package ledger

import (
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"maps"
	"slices"

	"github.com/muster/muster/internal/protocol"
)

// Snapshot is a ledger at one moment. Written out, it is a line of JSON for the header, one for the
// ledger, and one for each chunk.
type Snapshot struct {
	format int
	ledger json.RawMessage
	chunks map[protocol.Hash]chunk
}

type header struct {
	Version int `json:"version"`
	Chunks  int `json:"chunks"`
}

// Snapshot returns a copy that later commands do not change.
func (l *Ledger) Snapshot() (*Snapshot, error) {
	data, err := json.Marshal(l)
	return &Snapshot{l.Format, data, maps.Clone(l.chunks)}, err
}

// Size returns roughly how many bytes the ledger holds.
func (l *Ledger) Size() int64 {
	const perJob = 2 << 10
	size := int64(len(l.Jobs)) * perJob
	for _, c := range l.chunks {
		size += int64(len(c.Data))
	}
	return size
}

// Size returns about how many bytes the written snapshot has.
func (s *Snapshot) Size() int64 {
	size := int64(len(s.ledger))
	for _, c := range s.chunks {
		size += int64(len(c.Data)) * 4 / 3
	}
	return size
}

// Write writes the snapshot.
func (s *Snapshot) Write(w io.Writer) error {
	lines := []any{header{s.format, len(s.chunks)}, s.ledger}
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
	l.Format = h.Version
	if err := decoder.Decode(l); err != nil {
		return nil, err
	}
	for range h.Chunks {
		var c chunk
		if err := decoder.Decode(&c); err != nil {
			return nil, err
		}
		l.chunks[protocol.HashOf(c.Data)] = c
	}
	for _, job := range l.Jobs {
		if job == nil || !l.Has(job.Chunks()) {
			return nil, errors.New("a job's data is missing")
		}
		l.byID[job.ID] = job
	}
	l.rank()
	l.indexHolds()
	return l, nil
}

// Encode returns the command as a log entry: its JSON, and then the CRC-32 of that, since bbolt has no checksums.
func (c Command) Encode() ([]byte, error) {
	entry, err := json.Marshal(c)
	return binary.BigEndian.AppendUint32(entry, crc32.ChecksumIEEE(entry)), err
}

// Decode returns the command in a log entry.
func Decode(entry []byte) (c Command, err error) {
	end := len(entry) - crc32.Size
	if end < 0 || crc32.ChecksumIEEE(entry[:end]) != binary.BigEndian.Uint32(entry[end:]) {
		return c, errors.New("the checksum is wrong")
	}
	if err := json.Unmarshal(entry[:end], &c); err != nil {
		return c, err
	}
	return c, CheckVersion(c.Version)
}

// CheckVersion fails if data of that format version cannot be read.
func CheckVersion(version int) error {
	if version < 1 || version > Version {
		return fmt.Errorf("the data has format %d, and this muster reads up to format %d; use a newer release", version, Version)
	}
	return nil
}
