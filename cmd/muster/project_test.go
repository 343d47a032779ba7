package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/muster/muster/cmd/muster/internal/flags"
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
			if err := flags.Load(cmd); err != nil {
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
