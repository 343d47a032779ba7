package protocol

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
)

// LargestChunk keeps a chunk, in base64, below the 512 KiB that suits a Raft entry and a NATS message.
const LargestChunk = 256 << 10

// ErrStalled says that messages to or from a store are lost again and again. The link is at fault then, and not the job.
var ErrStalled = errors.New("messages do not get through")

// Hash names a chunk by its content.
type Hash string

// Blob is gzipped data too large for a message, as the list of its chunks.
type Blob []Hash

// Store keeps chunks. A coordinator has them in its ledger, and a worker reaches them over NATS.
type Store interface {
	Size() int // how many bytes the next chunk should have
	Put(chunk []byte) error
	Get(hash Hash) ([]byte, error)
}

// HashOf returns the name of a chunk.
func HashOf(chunk []byte) Hash {
	sum := sha256.Sum256(chunk)
	return Hash(hex.EncodeToString(sum[:]))
}

// Put gzips what the function write writes, stores it in chunks, and returns their names.
func Put(store Store, write func(io.Writer) error) (blob Blob, err error) {
	var packed bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	if err := write(zip); err != nil {
		return nil, err
	}
	if err := zip.Close(); err != nil {
		return nil, err
	}
	for packed.Len() > 0 {
		chunk := packed.Next(store.Size())
		if err := store.Put(chunk); err != nil {
			return nil, err
		}
		blob = append(blob, HashOf(chunk))
	}
	return blob, nil
}

// Open fetches a blob's chunks, checks each against its hash, and returns a reader of the unpacked data.
func Open(store Store, blob Blob) (io.Reader, error) {
	var chunks []io.Reader
	for _, hash := range blob {
		chunk, err := store.Get(hash)
		if err != nil {
			return nil, err
		}
		if HashOf(chunk) != hash {
			return nil, fmt.Errorf("chunk %.12s is damaged", hash)
		}
		chunks = append(chunks, bytes.NewReader(chunk))
	}
	return gzip.NewReader(io.MultiReader(chunks...))
}
