package web

import (
	"bytes"
	"io"
	"net/http"

	"golang.org/x/sync/semaphore"

	"github.com/muster/muster/internal/api"
)

// uploadLimiter bounds the memory of uploads, however many there are. An upload first reserves its size in bytes, and is
// received. It then waits for one of two turns, in which it is unpacked and parsed. A slow sender therefore holds only
// its own bytes, and no turn.
type uploadLimiter struct {
	room     *semaphore.Weighted // bytes of bodies, as sent
	turns    *semaphore.Weighted
	mostRoom int64 // the size of room
}

func newUploadLimiter(maxInstance int64) uploadLimiter {
	const atOnce = 2
	return uploadLimiter{semaphore.NewWeighted(atOnce * maxInstance), semaphore.NewWeighted(atOnce), atOnce * maxInstance}
}

// receive reads a request's body of at most limit bytes, and passes it to use when its turn has come.
func (l uploadLimiter) receive(r *http.Request, limit int64, use func(body io.Reader) (any, error)) (any, error) {
	size := r.ContentLength
	if size > limit {
		return nil, api.Refuse(&http.MaxBytesError{Limit: limit})
	} else if size < 0 {
		size = limit
	}
	room := min(size, l.mostRoom)
	if err := l.room.Acquire(r.Context(), room); err != nil {
		return nil, err
	}
	defer l.room.Release(room)
	body := bytes.NewBuffer(make([]byte, 0, max(r.ContentLength, 0)+bytes.MinRead))
	if _, err := body.ReadFrom(http.MaxBytesReader(nil, r.Body, limit)); err != nil {
		return nil, api.Refuse(err)
	}
	if err := l.turns.Acquire(r.Context(), 1); err != nil {
		return nil, err
	}
	defer l.turns.Release(1)
	return use(body)
}
