package flags

import (
	"regexp"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"
	"go.yaml.in/yaml/v3"
)

// literalYAML decodes each value as it is written. YAML itself would make 8 of the name 010, and 1.1 of 1.10.
type literalYAML struct{}

func (y literalYAML) Decoder(string) (viper.Decoder, error) { return y, nil }

func (literalYAML) Decode(data []byte, into map[string]any) error {
	var document yaml.Node
	if err := yaml.Unmarshal(data, &document); err != nil || document.IsZero() {
		return err
	}
	keepText(&document)
	return document.Decode(&into)
}

func keepText(n *yaml.Node) {
	if n.Kind == yaml.ScalarNode && n.Tag != "!!null" && n.Tag != "!!merge" {
		n.Tag = "!!str"
	}
	for _, child := range n.Content {
		keepText(child)
	}
}

// ReadDecimal makes the commands' whole numbers decimal, so that 010 is ten and not eight.
func ReadDecimal(root *cobra.Command) {
	for _, cmd := range root.Commands() {
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if kind := f.Value.Type(); kind == "int" || kind == "uint64" {
				f.Value = decimalValue{f.Value}
			}
		})
	}
}

type decimalValue struct{ pflag.Value }

// padding matches a whole number with leading zeros or a fraction of zeros, such as 010 or 10.0, and captures its sign and digits.
var padding = regexp.MustCompile(`^([-+]?)0*(\d[\d_]*)(?:\.0*)?$`)

func (v decimalValue) Set(s string) error { return v.Value.Set(padding.ReplaceAllString(s, "$1$2")) }
