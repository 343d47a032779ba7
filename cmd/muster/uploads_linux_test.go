package main

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"net/http"
	"os"
	"regexp"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
)

func packed(parts ...string) []byte {
	var out bytes.Buffer
	zip, _ := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	for _, part := range parts {
		_, _ = io.WriteString(zip, part)
	}
	zip.Close()
	return out.Bytes()
}

// distinct returns so many different short names, each between the same two strings.
func distinct(count int, before, after string) string {
	var all strings.Builder
	for k := range int64(count) {
		all.WriteString(before + strconv.FormatInt(k, 36) + after)
	}
	return all.String()
}

func TestUploadsTakeBoundedMemory(t *testing.T) {
	t.Parallel()
	const limit, mostMemory = 16 << 20, 1 << 30
	c := newCluster(t, 1)
	c.own = []string{fmt.Sprint("--max-instance-mb=", limit>>20)}
	c.startAll()
	var workbook bytes.Buffer
	archive := zip.NewWriter(&workbook)
	part, _ := archive.Create("xl/workbook.xml")
	_, _ = part.Write(make([]byte, limit+1))
	archive.Close()
	padding := strings.Repeat(strings.Repeat(" ", 99)+"\n", limit/101)
	var uploads sync.WaitGroup
	upload := func(name string, want int, body []byte) {
		uploads.Go(func() {
			answer, err := http.Post("http://"+c.addresses[0]+"/v1/jobs", "", bytes.NewReader(body))
			if err != nil {
				t.Error(name, err)
				return
			}
			defer answer.Body.Close()
			if said, _ := io.ReadAll(answer.Body); answer.StatusCode != want || want == http.StatusRequestEntityTooLarge && !bytes.Contains(said, []byte("--max-instance-mb")) {
				t.Errorf("%s: got %s %.200s", name, answer.Status, said)
			}
		})
	}
	for name, body := range map[string][]byte{
		"a gzip":              packed(padding, padding),
		"a workbook":          workbook.Bytes(),
		"a header's vertices": packed("p ds 17000000 0\n", padding),
		"a header's tasks":    packed("17000000 1\n", padding),
		"a list of names":     packed(`{"performers": [{"name": "p", "tasks": [`, distinct(2_000_000, `"`, `",`), `"-"]}]}`),
		"features":            packed(`{"type": "FeatureCollection", "features": [`, strings.Repeat("{},", limit/4), "{}]}"),
	} {
		upload(name, http.StatusRequestEntityTooLarge, body)
	}
	upload("a row", http.StatusBadRequest, packed("name,a\n", strings.Repeat(",", limit-10)))
	for blank := bytes.Repeat([]byte{0}, limit); len(blank) > limit-80; blank = blank[1:] {
		upload("one of many", http.StatusBadRequest, blank)
	}
	uploads.Wait()
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", c.coordinators[0].Process.Pid))
	peak, _ := strconv.Atoi(regexp.MustCompile(`VmHWM:\s*(\d+)`).FindStringSubmatch(string(status) + "VmHWM: 0")[1])
	if t.Logf("it took %d MiB", peak>>10); peak == 0 || peak<<10 > mostMemory && !raceDetecting() {
		t.Error("that is too much, or it has died")
	}
}

func raceDetecting() bool {
	info, _ := debug.ReadBuildInfo()
	return slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
