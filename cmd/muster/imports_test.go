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
	{"client/series"},
	{"internal/joboptions", "internal/jobstore"},
	{"client"},
	{"transport", "internal/api", "internal/report"},
	{"internal/protocol", "internal/access"},
	{"bnb", "format"},
	{"internal/bridge"},
	{"internal/tree", "internal/oracle", "internal/text", "internal/spatial", "internal/jsonfile", "internal/atomicfile"},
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

// listed returns, for each package, the words in the given fields of go list, such as its Imports or its GoFiles.
func listed(t *testing.T, fields ...string) map[string][]string {
	template := "{{.ImportPath}}"
	for _, field := range fields {
		template += ` {{join .` + field + ` " "}}`
	}
	listing, err := exec.Command("go", "list", "-f", template, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	lists := map[string][]string{}
	for line := range strings.Lines(string(listing)) {
		words := strings.Fields(line)
		lists[words[0]] = words[1:]
	}
	return lists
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
	for path, imports := range listed(t, "Imports") {
		layer, root := place(path)
		for _, imported := range imports {
			wrong := false
			if strings.HasPrefix(imported, module) {
				theirs, _ := place(imported)
				wrong = theirs <= layer && !within(imported, root) || forTests(imported) && !forTests(path)
			}
			for folder, pattern := range forbidden {
				wrong = wrong || within(path, folder) && regexp.MustCompile(pattern).MatchString(imported)
			}
			if keepsFiles := within(path, "bnb/certificate/folder") && strings.HasPrefix(imported, "os"); wrong && !keepsFiles {
				t.Errorf("%s imports %s", path, imported)
			}
		}
	}
}

func TestTheClientAndTheLedgerLinkNoEngineServerOrWorkbook(t *testing.T) {
	heavy, linked := regexp.MustCompile(`/bnb|nats-server|nats\.go|excelize`), listed(t, "Deps")
	for _, path := range []string{"client", "coordinator/internal/ledger"} {
		if len(linked[module+path]) == 0 {
			t.Fatalf("there is no package %s", path)
		}
		if k := slices.IndexFunc(linked[module+path], heavy.MatchString); k >= 0 {
			t.Errorf("%s links %s", path, linked[module+path][k])
		}
	}
}

func TestPackagesAreSmallAndHaveTheirOwnTests(t *testing.T) {
	const mostFiles, filesThatNeedTests = 25, 3
	tests := listed(t, "TestGoFiles", "XTestGoFiles")
	for path, files := range listed(t, "GoFiles") {
		if len(files) > mostFiles && path != module+"cmd/muster" {
			t.Errorf("%s has %d files; split it", path, len(files))
		}
		if len(files) >= filesThatNeedTests && len(tests[path]) == 0 {
			t.Errorf("%s has %d files and no test", path, len(files))
		}
	}
}

func TestTheRootsInternalHoldsOnlyWhatIsShared(t *testing.T) {
	users := map[string]map[string]bool{}
	imports := listed(t, "Imports", "TestImports", "XTestImports")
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
