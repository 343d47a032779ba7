// Package dashboard is the page at a coordinator's root. It holds no data: its scripts ask the API, with the token.
package dashboard

import (
	"embed"
	"net/http"
	"path"

	"github.com/muster/muster/internal/report"
)

// files are the page's own. app.js is the first script, and imports the others.
//
//go:embed page
var files embed.FS

var mediaTypes = map[string]string{".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}

// policy lets nothing load from elsewhere, and no script run but the page's own. The drawings have inline styles.
const policy = "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; connect-src 'self'; img-src 'self'; " +
	"form-action 'none'; base-uri 'none'; frame-ancestors 'none'"

// Serve adds the dashboard's files to a mux.
func Serve(mux *http.ServeMux) {
	entries, _ := files.ReadDir("page") // embedded files cannot fail to be read
	for _, entry := range entries {
		route := entry.Name()
		content, _ := files.ReadFile("page/" + route)
		switch route {
		case "index.html":
			route = "{$}"
		case "app.css":
			content = append([]byte(report.Style), content...)
		}
		mux.HandleFunc("GET /"+route, func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Type", mediaTypes[path.Ext(entry.Name())]+"; charset=utf-8")
			w.Header().Set("Content-Security-Policy", policy)
			w.Header().Set("Cache-Control", "no-cache")
			_, _ = w.Write(content) // fails only if the browser has gone
		})
	}
}
