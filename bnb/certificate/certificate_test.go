package certificate

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/internal/decimal"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/problem"
)

var cases = flag.Int("certificates", 150, "random instances for each property")

// checker runs VeriPB, and returns all that it prints after its banner.
type checker struct{ dir string }

func newChecker(t *testing.T) checker {
	if _, err := exec.LookPath("veripb"); err != nil && os.Getenv("NO_SKIPS") != "" {
		t.Fatal(err)
	} else if err != nil {
		t.Skip("veripb is not on the PATH")
	}
	return checker{t.TempDir()}
}

func (c checker) verdict(t rapid.TB, m *Model, proof []byte) string {
	var model bytes.Buffer
	paths := []string{filepath.Join(c.dir, "model.opb"), filepath.Join(c.dir, "proof.pbp")}
	if err := errors.Join(m.Write(&model), os.WriteFile(paths[0], model.Bytes(), 0o600), os.WriteFile(paths[1], proof, 0o600)); err != nil {
		t.Fatal(err)
	}
	said, err := exec.Command("veripb", paths...).CombinedOutput()
	_, verdict, _ := strings.Cut(string(said), "\n")
	if err != nil {
		return fmt.Sprint(err, ": ", string(said))
	}
	return strings.TrimSpace(verdict)
}

func (c checker) accepts(t rapid.TB, m *Model, proof []byte, lower, upper float64) {
	t.Helper()
	scaled := func(x float64) int64 { return decimal.Floor(decimal.Exact(x), m.Places()) }
	if got, want := c.verdict(t, m, proof), fmt.Sprintf("s VERIFIED BOUNDS %d <= obj <= %d", scaled(lower), scaled(upper)); got != want {
		t.Fatalf("VeriPB says %q, not %q", got, want)
	}
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func crewOf(size int) Crew { return Crew{Size: func() int { return size }} }

func solved(in *problem.Instance, options bnb.Options) *problem.Result {
	options.Threads = 1
	return must(bnb.Solve(context.Background(), in, options))
}

func certify(t rapid.TB, m *Model, r *problem.Result, crew Crew) []byte {
	var text bytes.Buffer
	p := must(m.Begin(&text, r))
	if err := errors.Join(p.Advance(context.Background(), crew), p.End()); err != nil {
		t.Fatal(err)
	}
	return text.Bytes()
}

func TestCertificatesHaveTheBruteForceOptimum(t *testing.T) {
	c := newChecker(t)
	oracle.Check(t, *cases, func(t *rapid.T) {
		in := oracle.Any().Draw(t, "instance")
		m := must(New(in))
		proof := certify(t, m, solved(in, bnb.Options{}), crewOf(1))
		if optimum, feasible := oracle.Optimum(in); feasible {
			c.accepts(t, m, proof, optimum, optimum)
		} else if got := c.verdict(t, m, proof); got != "s VERIFIED BOUNDS INF <= obj <= INF" {
			t.Fatalf("there is no team, but VeriPB says %q", got)
		}
	})
}

func TestCertificatesOfOtherQuestionsHaveTheBruteForceOptimum(t *testing.T) {
	c := newChecker(t)
	oracle.Check(t, *cases, func(t *rapid.T) {
		in := oracle.Valued(11, 24).Draw(t, "instance")
		if rapid.Bool().Draw(t, "limited") {
			oracle.Limit(t, in)
		} else {
			in.Cover = new(float64(rapid.IntRange(0, 20).Draw(t, "cover")) / 20)
		}
		m := must(New(in))
		proof := certify(t, m, solved(in, bnb.Options{}), crewOf(1))
		if teams := oracle.Teams(in); len(teams) > 0 {
			c.accepts(t, m, proof, teams[0].Objective, teams[0].Objective)
		} else if got := c.verdict(t, m, proof); got != "s VERIFIED BOUNDS INF <= obj <= INF" {
			t.Fatalf("there is no team, but VeriPB says %q", got)
		}
	})
}
