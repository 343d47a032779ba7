package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/muster/muster/internal/settings"
)

// Each file is named after its command. It is loaded as it stands, and with its commented settings on.
func TestConfigFilesLoad(t *testing.T) {
	paths, _ := filepath.Glob("../../configs/*.yaml")
	if len(paths) < 3 {
		t.Fatalf("found only %v", paths)
	}
	for _, path := range paths {
		content, _ := os.ReadFile(path)
		for _, text := range []string{string(content), regexp.MustCompile(`(?m)^# ([a-z-]+: )`).ReplaceAllString(string(content), "$1")} {
			cmd, _, _ := newRoot().Find([]string{strings.TrimSuffix(filepath.Base(path), ".yaml")})
			if err := cmd.ParseFlags([]string{"--config", file(t, "c.yaml", text)}); err != nil {
				t.Fatal(err)
			}
			if err := settings.Load(cmd); err != nil {
				t.Errorf("%s: %v", path, err)
			}
			for _, key := range regexp.MustCompile(`(?m)^([a-z-]+): `).FindAllStringSubmatch(text, -1) {
				if !cmd.Flags().Changed(key[1]) {
					t.Errorf("%s: %s set no flag of %s", path, key[1], cmd.Name())
				}
			}
		}
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for _, cmd := range newRoot().Commands() {
		if !strings.Contains(cmd.Example, "muster "+cmd.Name()) {
			t.Errorf("%s has no example", cmd.Name())
		}
	}
}

// A package may import its own subpackages, and the layers after its own.
var layers = [][]string{
	{"cmd"},
	{"internal/embedded", "internal/settings", "internal/progress"},
	{"internal/coordinator", "internal/worker"},
	{"internal/transport", "internal/api", "internal/report"},
	{"internal/protocol", "internal/adjust"},
	{"bnb/paper"},
	{"bnb", "format", "internal/mip"},
	{"internal/local"},
	{"internal/engine"},
	{"internal/tree", "internal/oracle", "internal/say", "internal/sheet", "internal/spatial"},
	{"problem"},
	{"internal/text", "internal/decimal", "internal/names", "internal/outfile", "internal/access"},
}

// forbidden says what a package, or one below it, must not import.
var forbidden = map[string]*regexp.Regexp{
	"bnb":                         regexp.MustCompile(`^(os|net)\b|nats|raft`),
	"internal/engine":             regexp.MustCompile(`^(os|net|time)\b|nats|raft`),
	"internal/tree":               regexp.MustCompile(`^(os|net|time)\b|rand|nats|raft`),
	"internal/coordinator/ledger": regexp.MustCompile(`^(os|net)\b|rand|nats|raft|transport`),
}

func TestImportsPointOneWay(t *testing.T) {
	const module = "github.com/muster/muster/"
	listing, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	within := func(path, root string) bool { return strings.HasPrefix(path+"/", module+root+"/") }
	place := func(path string) (layer int, root string) {
		for layer, roots := range layers {
			if k := slices.IndexFunc(roots, func(root string) bool { return within(path, root) }); k >= 0 {
				return layer, roots[k]
			}
		}
		t.Fatalf("%s is in no layer", path)
		return 0, ""
	}
	for line := range strings.Lines(string(listing)) {
		words := strings.Fields(line)
		layer, root := place(words[0])
		for _, imported := range words[1:] {
			wrong := false
			if strings.HasPrefix(imported, module) {
				theirs, _ := place(imported)
				wrong = theirs <= layer && !within(imported, root) || within(imported, "internal/oracle")
			}
			for pure, pattern := range forbidden {
				wrong = wrong || within(words[0], pure) && pattern.MatchString(imported)
			}
			if wrong {
				t.Errorf("%s imports %s", words[0], imported)
			}
		}
	}
}
