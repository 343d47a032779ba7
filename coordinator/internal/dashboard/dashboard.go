// Package dashboard is the page at a coordinator's root. It holds no data: its script asks the API, with the token.
package dashboard

import (
	_ "embed"
	"io"
	"net/http"

	"github.com/muster/muster/internal/report"
)

var (
	//go:embed index.html
	page string
	//go:embed app.js
	script string
	//go:embed app.css
	style string
	//go:embed icon.svg
	icon string
)

// policy lets nothing load from elsewhere, and no script run but app.js. The drawings have inline styles.
const policy = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; img-src 'self'; " +
	"form-action 'none'; base-uri 'none'; frame-ancestors 'none'"

// Serve adds the dashboard's files to a mux.
func Serve(mux *http.ServeMux) {
	for path, file := range map[string]struct{ kind, content string }{
		"/{$}": {"text/html", page}, "/app.js": {"text/javascript", script}, "/app.css": {"text/css", report.Style + style}, "/icon.svg": {"image/svg+xml", icon},
	} {
		mux.HandleFunc("GET "+path, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", file.kind+"; charset=utf-8")
			w.Header().Set("Content-Security-Policy", policy)
			w.Header().Set("Cache-Control", "no-cache")
			_, _ = io.WriteString(w, file.content) // fails only if the browser has gone
		})
	}
}
