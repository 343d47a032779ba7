package main

import (
	"cmp"
	"fmt"
	"regexp"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"
)

// release is the version of the binary, the archives and the wheels. Their builds read it from this line.
const release = "0.1.0"

// commit is the hash of the commit. The builds of a release set it through the linker.
var commit string

func versionCommand() *cobra.Command {
	return &cobra.Command{
		Use: "version", Short: "Print the version and the commit", Example: "  muster version", Args: takes(0),
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintln(cmd.OutOrStdout(), "muster", version())
			return err
		},
	}
}

func version() string {
	info, _ := debug.ReadBuildInfo()
	return fmt.Sprintf("%s, commit %s, %s, %s/%s", release, cmp.Or(commit, commitOf(info), "unknown"), runtime.Version(), runtime.GOOS, runtime.GOARCH)
}

// pseudoVersion matches the end of the version that Go gives a commit without a tag.
var pseudoVersion = regexp.MustCompile(`\d{14}-([0-9a-f]{12})$`)

// commitOf returns what Go has recorded of the commit: its hash, or after go install of a release, its tag.
func commitOf(info *debug.BuildInfo) string {
	if info == nil {
		return ""
	}
	settings := map[string]string{}
	for _, s := range info.Settings {
		settings[s.Key] = s.Value
	}
	switch hash, match := settings["vcs.revision"], pseudoVersion.FindStringSubmatch(info.Main.Version); {
	case settings["vcs.modified"] == "true":
		return fmt.Sprintf("%.12s-dirty", hash)
	case hash != "":
		return fmt.Sprintf("%.12s", hash)
	case match != nil:
		return match[1]
	case info.Main.Version == "(devel)":
		return ""
	}
	return info.Main.Version
}
