package web

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"reflect"
	"strings"
	"testing"

	"github.com/muster/muster/problem"
	"github.com/muster/muster/transport"
)

const (
	uploadLimit = 4096
	matrix      = "name,api,dns\nAmara,1,1\nChen,0,1\n"
)

func gzipped(text string) string {
	var packed bytes.Buffer
	zip := gzip.NewWriter(&packed)
	_, _ = io.WriteString(zip, text)
	_ = zip.Close()
	return packed.String()
}

// form returns a multipart form with one file.
func form(name, content string) string {
	return fmt.Sprintf("--b\r\nContent-Disposition: form-data; name=%q\r\n\r\n%s\r\n--b--\r\n", name, content)
}

var (
	asGzip = http.Header{"Content-Encoding": {"gzip"}}
	asForm = http.Header{"Content-Type": {"multipart/form-data; boundary=b"}}
)

// upload returns the instance that a server reads from a body, and the status of its answer. The server must then hold no memory.
func upload(t *testing.T, header http.Header, body string) (in *problem.Instance, status int) {
	s := &server{maxInstance: uploadLimit, uploads: newUploadLimiter(uploadLimit)}
	r, w := httptest.NewRequest(http.MethodPost, "/v1/jobs", strings.NewReader(body)), httptest.NewRecorder()
	r.Header = header
	value, err := s.withInstance(r, &submission{}, func(read *problem.Instance) (any, error) { in = read; return "ok", nil })
	answer(w, value, err)
	if !s.uploads.room.TryAcquire(s.uploads.mostRoom) || !s.uploads.turns.TryAcquire(2) {
		t.Error("the upload has kept its room or its turn")
	}
	return in, w.Code
}

func TestAnInstanceIsTheSameHoweverItIsSent(t *testing.T) {
	want, _ := upload(t, nil, matrix)
	if want == nil || len(want.Performers) != 2 || len(want.Tasks) != 2 {
		t.Fatalf("got %+v", want)
	}
	for body, header := range map[string]http.Header{gzipped(matrix): asGzip, form("instance", matrix): asForm} {
		if got, status := upload(t, header, body); !reflect.DeepEqual(got, want) {
			t.Errorf("%v: got %+v, with the status %d", header, got, status)
		}
	}
}

func TestABadUploadIsRefusedWithItsStatus(t *testing.T) {
	large := matrix + strings.Repeat("\n", uploadLimit)
	for name, c := range map[string]struct {
		header http.Header
		body   string
		status int
	}{
		"too large as sent":       {nil, large, http.StatusRequestEntityTooLarge},
		"too large unpacked":      {asGzip, gzipped(large), http.StatusRequestEntityTooLarge},
		"not gzip":                {asGzip, matrix, http.StatusBadRequest},
		"a form's unknown file":   {asForm, form("matrix", matrix), http.StatusBadRequest},
		"a form with no instance": {asForm, form("tasks", "task\napi\n"), http.StatusBadRequest},
	} {
		if in, status := upload(t, c.header, c.body); in != nil || status != c.status {
			t.Errorf("%s: got the status %d", name, status)
		}
	}
}

// A client retries only after a 503.
func TestOnlyAnErrorThatAsksForARetryIsUnavailable(t *testing.T) {
	for status, err := range map[int]error{
		http.StatusServiceUnavailable:  fmt.Errorf("storing: %w", transport.ErrRetry),
		http.StatusInternalServerError: errors.New("broken"),
	} {
		if got := refusalFor(err); got.Code != status || got.Message != err.Error() {
			t.Errorf("%v: got %+v", err, got)
		}
	}
}
