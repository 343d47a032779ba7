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

// Load returns all of r, unpacked if it is gzipped. It refuses input of over limit bytes, or with too many or too long
// lines. It goes through the input once to measure it, before it takes the memory to hold it.
func Load(r io.Reader, limit int64) ([]byte, error) {
	tooLarge := overLimit{fmt.Errorf("the input is over %d MiB, the most that is read; split it, or leave out what is not needed", limit>>20)}
	source, release, err := makeRereadable(r, limit)
	defer release()
	if err != nil {
		return nil, err
	} else if source.Size() > limit {
		return nil, tooLarge
	}
	open := func() (io.Reader, error) { return io.NewSectionReader(source, 0, source.Size()), nil }
	var magic [2]byte
	_, _ = source.ReadAt(magic[:], 0) // any error recurs when the input is measured below
	g, isPacked := &sizeChecker{most: limit, tooLarge: tooLarge}, magic == [2]byte{0x1f, 0x8b}
	if isPacked {
		open = func() (io.Reader, error) { return gzip.NewReader(io.NewSectionReader(source, 0, source.Size())) }
		g.most = min(limit, max(mostUnmeasured, 500*source.Size())) // no large file of real data shrinks over 500 times
		g.tooLarge = overLimit{fmt.Errorf("the archive unpacks to over %d MiB, which is refused; if that is real data, unpack it first", g.most>>20)}
		if g.most < limit {
			g.tooLarge = overFixedLimit{errors.New(g.tooLarge.Error())}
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
	if inMemory, ok := source.(memoryInput); ok && !isPacked {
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

type memoryInput struct {
	*bytes.Reader
	data []byte
}

// makeRereadable returns the content of r, up to one byte over the limit, in a form that can be read twice. A regular file
// is read where it is, a long pipe is copied to a temporary file, and anything else is held in memory.
func makeRereadable(r io.Reader, limit int64) (source rereadable, release func(), err error) {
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
		return memoryInput{bytes.NewReader(data), data}, release, err
	}
	var size int64
	spool, err := os.CreateTemp("", "muster-")
	if err == nil {
		_ = os.Remove(spool.Name()) // where an open file can be removed, not even a kill leaves it behind
		release = func() { _, _ = spool.Close(), os.Remove(spool.Name()) }
		size, err = io.Copy(io.MultiWriter(&sizeChecker{most: limit + 1}, spool), io.LimitReader(io.MultiReader(bytes.NewReader(data), r), limit+1))
	}
	if isRefusal(err) {
		return nil, release, err
	} else if err != nil {
		return nil, release, fmt.Errorf("a stream of over %d MiB needs a temporary file, which failed (%s); give it as a file", inMemory>>20, err.Error())
	}
	return io.NewSectionReader(spool, 0, size), release, nil
}
