package sheet

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
)

// mostUnmeasured is how much is taken into memory before the input is known to be within its limits.
const mostUnmeasured = 256 << 20

// Load returns all of r, unpacked if it is gzipped, unless that is over the limit in bytes or over those on lines.
// It measures before it takes the memory.
func Load(r io.Reader, limit int64) ([]byte, error) {
	tooLarge := overLimit{fmt.Errorf("the input is over %d MiB, the most that is read; split it, or leave out what is not needed", limit>>20)}
	source, release, err := hold(r, limit)
	defer release()
	if err != nil {
		return nil, err
	} else if source.Size() > limit {
		return nil, tooLarge
	}
	open := func() (io.Reader, error) { return io.NewSectionReader(source, 0, source.Size()), nil }
	var magic [2]byte
	_, _ = source.ReadAt(magic[:], 0) // a fault shows again below
	g, isPacked := &gauge{most: limit, tooLarge: tooLarge}, magic == [2]byte{0x1f, 0x8b}
	if isPacked {
		open = func() (io.Reader, error) { return gzip.NewReader(io.NewSectionReader(source, 0, source.Size())) }
		g.most = min(limit, max(mostUnmeasured, 500*source.Size())) // no real file that is larger packs so well
		g.tooLarge = overLimit{fmt.Errorf("the archive unpacks to over %d MiB, which is refused; if that is real data, unpack it first", g.most>>20)}
		if g.most < limit {
			g.tooLarge = overShape{errors.New(g.tooLarge.Error())}
		}
	}
	content, err := open()
	if err == nil {
		_, err = io.Copy(g, content)
	}
	if err != nil && isPacked && !isRefusal(err) {
		return nil, fmt.Errorf("the gzip data is damaged or cut short: %w", err)
	} else if err != nil {
		return nil, err
	}
	if inMemory, ok := source.(held); ok && !isPacked {
		return inMemory.data, nil
	}
	data := make([]byte, g.size)
	if content, err = open(); err == nil {
		_, err = io.ReadFull(content, data)
	}
	return data, err
}

// rereadable is an input that can be gone through twice.
type rereadable interface {
	io.ReaderAt
	Size() int64
}

type held struct {
	*bytes.Reader
	data []byte
}

// hold keeps up to a byte over the limit. A file stays where it is, and a long pipe goes to a temporary one.
func hold(r io.Reader, limit int64) (source rereadable, release func(), err error) {
	inMemory, release := limit, func() {}
	if file, isFile := r.(*os.File); isFile {
		info, statErr := file.Stat()
		if at, err := file.Seek(0, io.SeekCurrent); err == nil && statErr == nil && info.Mode().IsRegular() && info.Size() > at {
			return io.NewSectionReader(file, at, info.Size()-at), release, nil
		}
		inMemory = min(limit, mostUnmeasured)
	}
	data, err := io.ReadAll(io.LimitReader(r, inMemory+1))
	if size := int64(len(data)); err != nil || size <= inMemory || size > limit {
		return held{bytes.NewReader(data), data}, release, err
	}
	var size int64
	spool, err := os.CreateTemp("", "muster-")
	if err == nil {
		_ = os.Remove(spool.Name()) // where an open file can be removed, not even a kill leaves it behind
		release = func() { _, _ = spool.Close(), os.Remove(spool.Name()) }
		size, err = io.Copy(io.MultiWriter(&gauge{most: limit + 1}, spool), io.LimitReader(io.MultiReader(bytes.NewReader(data), r), limit+1))
	}
	if isRefusal(err) {
		return nil, release, err
	} else if err != nil {
		return nil, release, fmt.Errorf("a stream of over %d MiB needs a temporary file, which failed (%s); give it as a file", inMemory>>20, err.Error())
	}
	return io.NewSectionReader(spool, 0, size), release, nil
}
