package flags

import (
	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/internal/report"
)

// AddOutput adds the flags that say where a result goes.
func AddOutput(cmd *cobra.Command) *files.Output {
	o := &files.Output{Console: cmd}
	cmd.Flags().BoolVar(&o.JSON, "json", false, "print the result as JSON")
	addFiles(cmd, o, "also write the result to this `file`, which ends in "+report.FormatNames+"; may be repeated")
	return o
}

// AddPaths adds only -o, and returns a function that lists the paths given.
func AddPaths(cmd *cobra.Command, usage string) func() []string {
	o := &files.Output{}
	addFiles(cmd, o, usage)
	return o.Paths
}

// addFiles adds -o. The flag may be repeated, and a comma does not separate paths.
func addFiles(cmd *cobra.Command, o *files.Output, usage string) {
	cmd.Flags().StringArrayVarP(&o.Files, "output", "o", nil, usage)
}
