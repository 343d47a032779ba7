package web

import (
	"io"
	"net/http"
	"slices"
	"time"
)

// patience is how long a body or an answer may stand still. One that moves may take as long as it takes.
const patience = time.Minute

// Setting a deadline fails only where there is no connection, or no more.

func patiently(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		conn := http.NewResponseController(w)
		_ = conn.SetWriteDeadline(time.Time{}) // the previous request's
		if r.ContentLength != 0 {
			_ = conn.SetReadDeadline(time.Now().Add(patience)) // for a body that nobody reads, and the server discards
			r = r.WithContext(r.Context())
			r.Body = &patientBody{ReadCloser: r.Body, conn: conn}
		}
		next.ServeHTTP(patientWriter{w, conn}, r)
	})
}

type patientBody struct {
	io.ReadCloser
	conn  *http.ResponseController
	ended bool // from then on, a deadline would end the request
}

func (b *patientBody) Read(p []byte) (n int, err error) {
	if !b.ended {
		_ = b.conn.SetReadDeadline(time.Now().Add(patience))
	}
	if n, err = b.ReadCloser.Read(p); err == io.EOF {
		_, b.ended = b.conn.SetReadDeadline(time.Time{}), true
	}
	return n, err
}

type patientWriter struct {
	http.ResponseWriter
	conn *http.ResponseController
}

func (w patientWriter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func (w patientWriter) Write(p []byte) (written int, err error) {
	for piece := range slices.Chunk(p, 32<<10) {
		_ = w.conn.SetWriteDeadline(time.Now().Add(patience))
		n, err := w.ResponseWriter.Write(piece)
		if written += n; err != nil {
			return written, err
		}
	}
	return written, nil
}
