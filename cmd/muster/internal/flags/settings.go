package flags

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/muster/muster/internal/text"
)

const prefix = "MUSTER_"

// Load sets the flags that the command line left alone, from MUSTER_* variables or else from the YAML file of --config.
// Each value goes through its flag's own parser, so all three sources are equally strict. A setting that only another
// command has is passed over, so that one file or environment can serve them all.
func Load(cmd *cobra.Command) error {
	known := map[string]bool{}
	for _, c := range cmd.Root().Commands() {
		c.LocalFlags().VisitAll(func(f *pflag.Flag) { known[f.Name] = true })
	}
	delete(known, "help")
	if err := checkEnvironment(known, cmd.ErrOrStderr()); err != nil {
		return err
	}
	v := viper.NewWithOptions(viper.WithDecoderRegistry(literalYAML{}))
	v.SetEnvPrefix("muster")
	v.SetEnvKeyReplacer(strings.NewReplacer("-", "_"))
	v.AutomaticEnv()
	if err := v.BindPFlag("config", cmd.Flag("config")); err != nil {
		return err
	}
	file := v.GetString("config")
	if err := readFile(v, file, known); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(known)) {
		if f := cmd.Flags().Lookup(name); f != nil && !f.Changed && v.Get(name) != nil {
			source := file + ": " + name
			if os.Getenv(variable(name)) != "" {
				source = variable(name)
			}
			if err := set(f, v.Get(name)); err != nil {
				return fmt.Errorf("%s: %w", source, err)
			}
		}
	}
	return nil
}

func variable(name string) string {
	return prefix + strings.ToUpper(strings.ReplaceAll(name, "-", "_"))
}

// checkEnvironment refuses a misspelt variable. One that resembles no setting, such as MUSTER_VERSION in a
// build script, may be someone else's and gets only a warning.
func checkEnvironment(known map[string]bool, warnings io.Writer) error {
	variables := []string{variable("config")}
	for name := range known {
		variables = append(variables, variable(name))
	}
	for _, entry := range os.Environ() {
		name, _, _ := strings.Cut(entry, "=")
		if !strings.HasPrefix(name, prefix) || slices.Contains(variables, name) {
			continue
		}
		if meant := text.Nearest(name, slices.Values(variables), (len(name)-len(prefix)+1)/3); meant != "" {
			return fmt.Errorf("%s is not a setting (did you mean %s?)", text.Safe(name), meant)
		}
		fmt.Fprintf(warnings, "muster: %s is not a setting, and is ignored\n", text.Safe(name))
	}
	return nil
}

func readFile(v *viper.Viper, file string, known map[string]bool) error {
	if file == "" {
		return nil
	}
	v.SetConfigFile(file)
	v.SetConfigType("yaml")
	if err := v.ReadInConfig(); err != nil {
		return fmt.Errorf("%s: %w", file, err)
	}
	for _, key := range slices.Sorted(slices.Values(v.AllKeys())) {
		if !known[key] && !strings.HasPrefix(key, "columns.") && (key != "config" || v.InConfig(key)) {
			return fmt.Errorf("%s: %q is not a setting%s; the keys are the flags' names", file, key, text.Suggest(key, maps.Keys(known)))
		}
	}
	return nil
}

func set(f *pflag.Flag, value any) error {
	f.Changed = true
	if pairs, isMap := value.(map[string]any); isMap && f.Value.Type() == "stringToString" {
		var err error
		for key, item := range pairs {
			err = errors.Join(err, f.Value.Set(fmt.Sprint(key, "=", item)))
		}
		return err
	}
	list, takesList := f.Value.(pflag.SliceValue)
	items, isList := value.([]any)
	switch {
	case isList && !takesList:
		return errors.New("this is a list; give one value")
	case isList:
		words := make([]string, len(items))
		for k, item := range items {
			var isText bool
			if words[k], isText = item.(string); !isText {
				return fmt.Errorf("%v is not text; put it in quotes", item)
			}
		}
		return list.Replace(words)
	}
	if _, isText := value.(string); !isText {
		return errors.New("YAML does not take it for text; put it in quotes")
	}
	if err := f.Value.Set(fmt.Sprint(value)); err != nil {
		return Invalid(f, fmt.Sprint(value), err)
	}
	return nil
}

// Invalid turns the error of a flag's parser into one that says what the flag takes, such as "a whole number".
func Invalid(f *pflag.Flag, value string, err error) error {
	expected, plain := map[string]string{
		"duration": "a duration with its unit, such as 90s or 2h", "bool": "true or false", "float64": "a number",
		"int": "a whole number", "uint64": "a whole number of 0 or more",
	}[f.Value.Type()]
	if !plain {
		return err
	}
	return fmt.Errorf("%q is not %s", value, expected)
}
