package coordinator

import (
	"bytes"
	"compress/gzip"
	"maps"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers/legacy"

	"github.com/muster/muster/coordinator/internal/web"
	"github.com/muster/muster/internal/protocol"
)

// closeSchemas makes a field that the file does not list a fault.
func closeSchemas(ref *openapi3.SchemaRef) {
	if ref == nil || ref.Value.AdditionalProperties.Has != nil {
		return
	}
	if len(ref.Value.Properties) > 0 {
		ref.Value.AdditionalProperties.Has = new(false)
	}
	closeSchemas(ref.Value.Items)
	for _, property := range ref.Value.Properties {
		closeSchemas(property)
	}
}

func gzipped(text string) string {
	var out bytes.Buffer
	zip := gzip.NewWriter(&out)
	must(zip.Write([]byte(text)))
	zip.Close()
	return out.String()
}

func TestTheServerIsWhatItsOpenAPIFileSays(t *testing.T) {
	spec := must(openapi3.NewLoader().LoadFromFile("../docs/openapi.yaml"))
	router := must(legacy.NewRouter(spec))
	for _, schema := range spec.Components.Schemas {
		closeSchemas(schema)
	}
	c := config("")
	c.Credentials.Token, c.MaxQueue = "secret", 2
	n := started(t, c)
	handler, succeeded := web.Handler(n.routes), map[string]bool{}
	expect := func(code int, target, body string, headers ...string) string {
		t.Helper()
		method, path, _ := strings.Cut(target, " ")
		request, answer := httptest.NewRequest(method, path, strings.NewReader(body)), httptest.NewRecorder()
		for _, header := range append([]string{"Authorization: Bearer secret"}, headers...) {
			name, value, _ := strings.Cut(header, ": ")
			request.Header.Set(name, value)
		}
		handler.ServeHTTP(answer, request)
		route, _, err := router.FindRoute(request)
		if err != nil {
			t.Fatal(target, err)
		}
		input := &openapi3filter.ResponseValidationInput{
			RequestValidationInput: &openapi3filter.RequestValidationInput{Request: request, Route: route},
			Status:                 answer.Code, Header: answer.Header(), Options: &openapi3filter.Options{IncludeResponseStatus: true},
		}
		if err := openapi3filter.ValidateResponse(t.Context(), input.SetBodyBytes(answer.Body.Bytes())); err != nil || answer.Code != code {
			t.Fatalf("%s: want %d, got %d %.300s: %v", target, code, answer.Code, answer.Body, err)
		}
		if code == http.StatusOK {
			succeeded[method+" "+route.Path] = true
		}
		return answer.Body.String()
	}

	const instance = `{"tasks": ["a", "b", {"name": "c", "demand": 2}], "performers": [{"name": "p", "tasks": ["c"]}]}`
	first, second := "/v1/jobs/"+protocol.JobID("first"), "/v1/jobs/"+protocol.JobID("second")
	expect(400, "POST /v1/jobs", "{")
	expect(400, "POST /v1/jobs?timelimit=1s", instance)
	expect(400, "POST /v1/jobs?method=bracket", instance)
	expect(413, "POST /v1/jobs", strings.Repeat(" ", 2<<20))
	expect(413, "POST /v1/jobs", gzipped(strings.Repeat(" ", 20<<20)), "Content-Encoding: gzip")
	expect(400, "POST /v1/inspect", "a,b\n1,0\n0,1\n")
	if seen := expect(200, "POST /v1/inspect?no_names=true&capacity=2", "a,b\n1,0\n1,0\n"); !strings.Contains(seen, "Nobody can do b") {
		t.Errorf("got %s", seen)
	}
	expect(200, "POST /v1/jobs?name=x&time_limit=1h&until=2999-01-01T00:00:00Z", instance, "Idempotency-Key: first")
	expect(200, "POST /v1/jobs?allow_unassigned=true", gzipped(instance), "Idempotency-Key: second", "Content-Encoding: gzip")
	expect(200, "POST /v1/jobs", instance, "Idempotency-Key: first")
	expect(409, "POST /v1/jobs", "p ds 1 0", "Idempotency-Key: first")
	expect(429, "POST /v1/jobs", instance)
	expect(200, "GET "+first+"/result", "")
	expect(200, "POST "+first+"/pause", "")
	expect(200, "POST "+first+"/pause", "")
	expect(200, "POST "+first+"/resume?time_limit=2h", "")
	expect(200, "POST "+first+"/extend?time_limit=2h", "")
	expect(400, "POST "+first+"/pieces", "")
	expect(200, "POST "+first+"/pieces", "{}") // no worker is there to refuse it
	withWorker(t, n, 1)
	for _, job := range []string{first, second} {
		expect(200, "GET "+job+"?wait=1m", "")
		expect(200, "GET "+job+"/result", "")
	}
	expect(409, "POST "+first+"/pause", "")
	expect(200, "POST "+first+"/cancel", "")
	expect(200, "POST "+first+"/cancel", "")
	form := "--b\r\nContent-Disposition: form-data; name=instance\r\n\r\n" + instance + "\r\n--b--\r\n"
	expect(200, "POST /v1/inspect", gzipped(form), "Content-Type: multipart/form-data; boundary=b", "Content-Encoding: GZIP")
	backup := expect(200, "GET /v1/backup", "")
	expect(200, "DELETE "+first, "")
	expect(404, "DELETE "+first, "")
	expect(404, "GET "+first, "")
	expect(400, "GET /v1/scale?threads=65536", "")
	expect(400, "POST /v1/jobs?alternatives=2", instance)
	expect(400, "POST /v1/restore", backup[:len(backup)-3])
	if outcome := expect(200, "POST /v1/restore", backup); !strings.Contains(outcome, `"restored":1,"kept":1`) {
		t.Errorf("got %s", outcome)
	}

	var described []string
	for path, item := range spec.Paths.Map() {
		for method, operation := range item.Operations() {
			described = append(described, method+" "+path)
			target := method + " " + strings.Replace(path, "/v1/jobs/{id}", first, 1)
			if method == http.MethodGet {
				expect(200, target, "")
			}
			if operation.Security == nil {
				expect(401, target, "", "Authorization: Bearer wrong")
				expect(403, target, "", "Origin: http://elsewhere.invalid")
			}
		}
	}
	served := slices.Sorted(maps.Keys(n.routes))
	if slices.Sort(described); !slices.Equal(described, served) || len(succeeded) != len(served) {
		t.Errorf("described: %v\nserved: %v\nsucceeded: %v", described, served, succeeded)
	}
}
