package files

import (
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/internal/api"
	"github.com/muster/muster/problem"
)

type console struct {
	in       string
	out, err bytes.Buffer
}

func (c *console) InOrStdin() io.Reader   { return strings.NewReader(c.in) }
func (c *console) OutOrStdout() io.Writer { return &c.out }
func (c *console) ErrOrStderr() io.Writer { return &c.err }

const matrix = "name,api,dns\nAmara,1,1\nChen,0,1\n"

func TestReadAppliesTheOverridesAndNamesItsFile(t *testing.T) {
	c := &console{in: matrix}
	input := &Input{Console: c, Overrides: api.Overrides{Exclude: []string{"Chen"}}}
	if in, err := input.Read("-"); err != nil || !in.Performers[1].Excluded || !strings.HasPrefix(c.err.String(), "standard input: ") {
		t.Errorf("got %+v and %v, and said %q", in, err, &c.err)
	}
	missing := filepath.Join(t.TempDir(), "missing.csv")
	if _, err := input.Read(missing); err == nil || strings.Count(err.Error(), "missing.csv") != 1 {
		t.Errorf("got %v", err)
	}
}

func TestAnOutputNeverOverwritesAnInput(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("in.csv", []byte(matrix), 0o600); err != nil {
		t.Fatal(err)
	}
	for path, accepted := range map[string]bool{"out.csv": true, "./in.csv": false, "out.docx": false, "missing/out.csv": false} {
		if err := (&Output{Files: []string{path}}).Check("in.csv"); (err == nil) != accepted {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func writeFormatName(format string, w io.Writer) error {
	_, err := io.WriteString(w, format)
	return err
}

func TestDeliverReturnsTheExitStatusOfTheResult(t *testing.T) {
	for status, want := range map[problem.Status]error{
		problem.Optimal: nil, problem.Feasible: nil, problem.Infeasible: exit.Infeasible, problem.Unknown: exit.Unknown,
	} {
		if err := (&Output{Console: &console{}}).Deliver(status, writeFormatName); !errors.Is(err, want) {
			t.Errorf("%s: got %v", status, err)
		}
	}
}

func TestAFileThatFailsLosesNoOtherOutput(t *testing.T) {
	t.Chdir(t.TempDir())
	c := &console{}
	err := (&Output{Console: c, Files: []string{"missing/a.json", "b.CSV"}}).Deliver(problem.Optimal, writeFormatName)
	if written, _ := os.ReadFile("b.CSV"); err == nil || string(written) != "csv" || c.out.String() != "txt" {
		t.Errorf("got %v, wrote %q and printed %q", err, written, &c.out)
	}
}

func TestAnEditedPlanIsCheckedWithoutItsFigures(t *testing.T) {
	in, err := (&Input{Console: &console{in: matrix}}).Read("-")
	if err != nil {
		t.Fatal(err)
	}
	planOf := func(performer string) *problem.Result {
		return &problem.Result{Status: problem.Feasible, Team: []problem.Member{{Performer: performer, Tasks: []string{"api", "dns"}}}}
	}
	if verdict, err := Verdict(in, planOf("Amara"), "plan.csv"); verdict != "the team of 1 does all the work, at a cost of 1" {
		t.Errorf("got %q, %v", verdict, err)
	}
	if _, err := Verdict(in, planOf("Chen"), "plan.csv"); err == nil || !strings.Contains(err.Error(), `cannot do task "api"`) {
		t.Errorf("got %v", err)
	}
}
