package web

import (
	"io"
	"net/http"
	"slices"
	"time"
)

// stallTimeout is how long a request's body or an answer may go without moving a byte. A transfer that keeps moving has no
// time limit.
const stallTimeout = time.Minute

// withStallTimeout drops a connection that stalls, by moving its deadline forward at each read and write. Errors from setting
// a deadline are ignored: they mean that the connection has closed, or that there is none, as in a test.
func withStallTimeout(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		conn := http.NewResponseController(w)
		_ = conn.SetWriteDeadline(time.Time{}) // clears the deadline of the connection's previous request
		if r.ContentLength != 0 {
			_ = conn.SetReadDeadline(time.Now().Add(stallTimeout)) // for a body that nobody reads, and the server discards
			r = r.WithContext(r.Context())
			r.Body = &deadlineBody{ReadCloser: r.Body, conn: conn}
		}
		next.ServeHTTP(deadlineWriter{w, conn}, r)
	})
}

// deadlineBody is a request's body that renews the read deadline before each read.
type deadlineBody struct {
	io.ReadCloser
	conn  *http.ResponseController
	ended bool // the body is read to its end; a read deadline would now cancel a request that is still being served
}

func (b *deadlineBody) Read(p []byte) (n int, err error) {
	if !b.ended {
		_ = b.conn.SetReadDeadline(time.Now().Add(stallTimeout))
	}
	if n, err = b.ReadCloser.Read(p); err == io.EOF {
		_, b.ended = b.conn.SetReadDeadline(time.Time{}), true
	}
	return n, err
}

// deadlineWriter renews the write deadline for each 32 KiB of an answer.
type deadlineWriter struct {
	http.ResponseWriter
	conn *http.ResponseController
}

func (w deadlineWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w deadlineWriter) Write(p []byte) (written int, err error) {
	for piece := range slices.Chunk(p, 32<<10) {
		_ = w.conn.SetWriteDeadline(time.Now().Add(stallTimeout))
		n, err := w.ResponseWriter.Write(piece)
		if written += n; err != nil {
			return written, err
		}
	}
	return written, nil
}
