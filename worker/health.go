package worker

import (
	"fmt"
	"net"
	"net/http"
	"time"
)

// serveHealth answers probes until stop is called. /healthz says that the process runs, and /readyz that it is connected to NATS.
func (w *worker) serveHealth(address string) (stop func(), err error) {
	if address == "" {
		return func() {}, nil
	}
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return nil, fmt.Errorf("--health-listen: %w; give a free address, as in 127.0.0.1:7424", err)
	}
	mux := http.NewServeMux()
	mux.HandleFunc("GET /healthz", func(http.ResponseWriter, *http.Request) {})
	mux.HandleFunc("GET /readyz", func(answer http.ResponseWriter, _ *http.Request) {
		if !w.conn.IsConnected() {
			http.Error(answer, "no connection to NATS", http.StatusServiceUnavailable)
		}
	})
	server := &http.Server{Handler: mux, ReadTimeout: 10 * time.Second}
	go func() { _ = server.Serve(listener) }() // always fails, with ErrServerClosed
	return func() { _ = server.Close() }, nil
}
