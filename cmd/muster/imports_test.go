package main

import (
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/muster/muster/"

// A package may import its own subpackages, and the layers after its own.
var layers = [][]string{
	{"cmd"},
	{"coordinator", "worker"},
	{"client"},
	{"transport", "internal/api", "internal/report"},
	{"internal/protocol", "internal/access"},
	{"bnb", "format"},
	{"internal/tree", "internal/oracle", "internal/text", "internal/spatial"},
	{"problem"},
	{"internal/decimal"},
}

// forbidden says what a package, or one below it, must not import.
var forbidden = map[string]string{
	"bnb":                          `^(os|net)\b|nats|raft`,
	"bnb/internal":                 `^time$`,
	"bnb/internal/model":           `/problem$|/bnb/`,
	"bnb/internal/part":            `/(lptree|improve|prooflog|search|lower)$`,
	"bnb/internal/lptree":          `/(improve|prooflog|search|lower)$`,
	"bnb/internal/improve":         `/(prooflog|search|lower)$`,
	"bnb/internal/prooflog":        `/(improve|search|veripb|lower)$`,
	"internal/tree":                `^(os|net|time)\b|rand|nats|raft`,
	"internal/protocol":            `/bnb/|/format`,
	"transport":                    `/bnb|/format`,
	"coordinator/internal/ledger":  `^(os|net)\b|rand|nats|raft|transport|/bnb|coordinator/`,
	"coordinator/internal/replica": `^net/http|nats|/bnb|/(leader|web|metrics)$`,
	"coordinator/internal/leader":  `^(os|net)\b|raft|prometheus|/(web|metrics)$`,
	"coordinator/internal/web":     `^os$|raft|nats|/(bnb|replica)`,
	"coordinator/internal/metrics": `^os$|raft|nats|/(bnb|replica|web)`,
}

// importsOf lists each package's imports, by the given fields of go list.
func importsOf(t *testing.T, fields ...string) map[string][]string {
	template := "{{.ImportPath}}"
	for _, field := range fields {
		template += ` {{join .` + field + ` " "}}`
	}
	listing, err := exec.Command("go", "list", "-f", template, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	imports := map[string][]string{}
	for line := range strings.Lines(string(listing)) {
		words := strings.Fields(line)
		imports[words[0]] = words[1:]
	}
	return imports
}

func within(path, root string) bool { return strings.HasPrefix(path+"/", module+root+"/") }

// forTests reports whether only tests may import a package.
func forTests(path string) bool {
	return within(path, "internal/oracle") || within(path, "bnb/internal/enginetest")
}

func TestImportsPointOneWay(t *testing.T) {
	place := func(path string) (layer int, root string) {
		for layer, roots := range layers {
			if k := slices.IndexFunc(roots, func(root string) bool { return within(path, root) }); k >= 0 {
				return layer, roots[k]
			}
		}
		t.Fatalf("%s is in no layer", path)
		return 0, ""
	}
	for path, imports := range importsOf(t, "Imports") {
		layer, root := place(path)
		for _, imported := range imports {
			wrong := false
			if strings.HasPrefix(imported, module) {
				theirs, _ := place(imported)
				wrong = theirs <= layer && !within(imported, root) || forTests(imported) && !forTests(path)
			}
			for room, pattern := range forbidden {
				wrong = wrong || within(path, room) && regexp.MustCompile(pattern).MatchString(imported)
			}
			if wrong {
				t.Errorf("%s imports %s", path, imported)
			}
		}
	}
}

func TestTheRootsInternalHoldsOnlyWhatIsShared(t *testing.T) {
	users := map[string]map[string]bool{}
	imports := importsOf(t, "Imports", "TestImports", "XTestImports")
	for path := range imports {
		if within(path, "internal") {
			users[path] = map[string]bool{}
		}
	}
	for path, list := range imports {
		top, _, _ := strings.Cut(strings.TrimPrefix(path, module), "/")
		for _, imported := range list {
			if users[imported] != nil && top != "internal" {
				users[imported][top] = true
			}
		}
	}
	for path, tops := range users {
		if len(tops) < 2 {
			t.Errorf("%s is used only from %v", path, tops)
		}
	}
}
