package flags

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/problem"
)

// parse runs a command with the search, input and question flags, as far as checking them.
func parse(args ...string) (*Search, *Input, error) {
	root, cmd := &cobra.Command{}, &cobra.Command{Use: "solve"}
	root.PersistentFlags().String("config", "", "")
	root.AddCommand(cmd)
	search, input := AddSearch(cmd), AddInput(cmd).WithQuestion()
	cmd.RunE = func(*cobra.Command, []string) error {
		if err := Load(cmd); err != nil {
			return err
		}
		return errors.Join(search.Check(), input.CheckSearch())
	}
	ReadDecimal(root)
	root.SetOut(io.Discard)
	root.SetErr(io.Discard)
	root.SetArgs(append([]string{"solve"}, args...))
	return search, input, root.Execute()
}

func configFile(t *testing.T, content string) string {
	path := filepath.Join(t.TempDir(), "muster.yaml")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestFlagsBecomeTheQuestion(t *testing.T) {
	for args, want := range map[string]problem.Question{
		"":                                  {},
		"--max-team 0":                      {MaxTeam: new(0)},
		"--max-team 010 --radius MIN":       {MaxTeam: new(10), LeastRadius: true},
		"--budget 0 --assign balanced":      {Budget: new(0.0), Assign: problem.Balanced},
		"--cover 95% --alternatives 3":      {Cover: new(0.95), Alternatives: 3},
		"--radius 5km --allow-unassigned=1": {},
	} {
		if _, input, err := parse(strings.Fields(args)...); err != nil || !reflect.DeepEqual(input.Overrides.Question, want) {
			t.Errorf("%q: got %+v, %v", args, input.Overrides.Question, err)
		}
	}
}

func TestABadFlagIsAUsageErrorThatNamesIt(t *testing.T) {
	for _, args := range []string{
		"--gap 1", "--time-limit -1s", "--method best", "--initial north-west", "--capacity -1", "--copies 0",
		"--alternatives 0", "--cover 95", "--cover 0.5 --budget 3", "--radius min",
	} {
		_, _, err := parse(strings.Fields(args)...)
		if _, isUsage := errors.AsType[exit.UsageError](err); !isUsage || !strings.HasPrefix(err.Error(), strings.Fields(args)[0]) {
			t.Errorf("%s: got %v", args, err)
		}
	}
}

func TestAFlagBeatsAVariableAndAVariableBeatsTheFile(t *testing.T) {
	t.Setenv("MUSTER_SEED", "2")
	t.Setenv("MUSTER_GAP", "0.2")
	search, input, err := parse("--seed", "1", "--config", configFile(t, "seed: 3\ngap: 0.3\ncopies: 3\nrequire: [010, 1.10]\n"))
	if o := input.Overrides; err != nil || search.Job.Seed != 1 || search.Job.Gap != 0.2 || o.Copies != 3 || strings.Join(o.Require, " ") != "010 1.10" {
		t.Errorf("got %+v, %+v, %v", search.Job, o, err)
	}
}

func TestAMisspeltSettingIsRefused(t *testing.T) {
	if _, _, err := parse("--config", configFile(t, "time-limt: 1s\n")); err == nil || !strings.Contains(err.Error(), "time-limit") {
		t.Errorf("in the file: got %v", err)
	}
	t.Setenv("MUSTER_TIME_LIMT", "1s")
	if _, _, err := parse(); err == nil || !strings.Contains(err.Error(), "MUSTER_TIME_LIMIT") {
		t.Errorf("as a variable: got %v", err)
	}
}
