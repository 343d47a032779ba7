package web

import (
	"bytes"
	"io"
	"net/http"

	"golang.org/x/sync/semaphore"

	"github.com/muster/muster/internal/api"
)

// intake bounds the memory of uploads, however many there are. Each waits for room before it is received, and then for
// one of two turns in which it is unpacked and used. So a slow sender holds up no more than its own bytes.
type intake struct {
	room, turns *semaphore.Weighted
	mostRoom    int64
}

func newIntake(maxInstance int64) intake {
	const atOnce = 2
	return intake{semaphore.NewWeighted(atOnce * maxInstance), semaphore.NewWeighted(atOnce), atOnce * maxInstance}
}

// take receives a body of at most so many bytes, and passes it to use when its turn has come.
func (i intake) take(r *http.Request, limit int64, use func(body io.Reader) (any, error)) (any, error) {
	size := r.ContentLength
	if size > limit {
		return nil, api.Refuse(&http.MaxBytesError{Limit: limit})
	} else if size < 0 {
		size = limit
	}
	room := min(size, i.mostRoom)
	if err := i.room.Acquire(r.Context(), room); err != nil {
		return nil, err
	}
	defer i.room.Release(room)
	body := bytes.NewBuffer(make([]byte, 0, max(r.ContentLength, 0)+bytes.MinRead))
	if _, err := body.ReadFrom(http.MaxBytesReader(nil, r.Body, limit)); err != nil {
		return nil, api.Refuse(err)
	}
	if err := i.turns.Acquire(r.Context(), 1); err != nil {
		return nil, err
	}
	defer i.turns.Release(1)
	return use(body)
}
