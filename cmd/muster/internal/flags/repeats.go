package flags

import (
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// WarnOfRepeats makes each flag that takes one file or one word warn if it is given again with another. The last value
// counts, as is the custom, but someone who writes --tasks a.csv --tasks b.csv may well expect both to be read.
func WarnOfRepeats(root *cobra.Command) {
	watch := func(f *pflag.Flag) {
		if f.Value.Type() == "string" {
			f.Value = &singleValue{Value: f.Value, warn: func() {
				root.PrintErrf("muster: --%s takes one value and is given more than once; only the last counts\n", f.Name)
			}}
		}
	}
	root.PersistentFlags().VisitAll(watch)
	for _, cmd := range root.Commands() {
		cmd.Flags().VisitAll(watch)
	}
}

type singleValue struct {
	pflag.Value
	warn  func()
	given bool
}

func (v *singleValue) Set(s string) error {
	if v.given && s != v.String() {
		v.warn()
	}
	v.given = true
	return v.Value.Set(s)
}
