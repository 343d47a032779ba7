package folder

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"

	"github.com/muster/muster/bnb/certificate"
	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// Verify confirms that the model in dir is the instance's, and has VeriPB check the proof. It returns what is proved.
// The program veripb must be on the PATH.
func Verify(ctx context.Context, in *problem.Instance, dir string) (Claim, error) {
	model, err := certificate.New(in)
	if err != nil {
		return Claim{}, err
	}
	if _, err := os.Stat(filepath.Join(dir, proofFile)); errors.Is(err, fs.ErrNotExist) {
		return Claim{}, fmt.Errorf("%s has no %s; write one with --certificate, or run that command again if it did not finish", text.Safe(dir), proofFile)
	}
	if err := compare(model, filepath.Join(dir, modelFile)); err != nil {
		return Claim{}, err
	}
	lower, upper, err := runChecker(ctx, dir)
	if err != nil {
		return Claim{}, err
	}
	unscaled := func(bound string) *float64 {
		if x, err := strconv.ParseFloat(fmt.Sprint(bound, "e-", model.Places()), 64); err == nil {
			return &x
		}
		return nil
	}
	return Claim{in.Minimised(), unscaled(lower), unscaled(upper)}, nil
}

// comparer is a writer that compares what is written with what its reader has. It fails at the first difference.
type comparer struct {
	*bufio.Reader
	line int
}

var errDiffers = errors.New("differs")

func (c *comparer) Write(p []byte) (int, error) {
	for k, want := range p {
		if got, err := c.ReadByte(); err != nil || got != want {
			return k, errDiffers
		}
		if want == '\n' {
			c.line++
		}
	}
	return len(p), nil
}

func compare(model *certificate.Model, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return fmt.Errorf("%s: %w", text.Safe(path), errors.Unwrap(err))
	}
	defer file.Close()
	c := &comparer{bufio.NewReader(file), 1}
	err = model.Write(c)
	if more, _ := c.Peek(1); err != nil || len(more) > 0 {
		return fmt.Errorf("%s is not the model of this instance: line %d differs. Give the file and the flags that were solved", text.Safe(path), c.line)
	}
	return nil
}

// accepted matches the whole output of a successful check. VeriPB's exit status is not enough: it is 0 also for a proof
// without a conclusion, and after a warning that the proof has unchecked assumptions.
var accepted = regexp.MustCompile(`^(?:Running VeriPB[^\n]*\n)?s VERIFIED BOUNDS (-?\d{1,18}|INF) <= obj <= (\d{1,18}|INF)\n$`)

func runChecker(ctx context.Context, dir string) (lower, upper string, err error) {
	program, err := exec.LookPath("veripb")
	if err != nil {
		return "", "", errors.New("the model is that of the instance, but the proof is not checked: veripb is not on the PATH. " +
			"Get it with Rust's cargo: cargo install veripb --version 3.0.2 --locked")
	}
	checker := exec.CommandContext(ctx, program, modelFile, proofFile)
	checker.Dir = dir
	said, err := checker.CombinedOutput()
	if bounds := accepted.FindStringSubmatch(string(bytes.ReplaceAll(said, []byte("\r"), nil))); err == nil && bounds != nil {
		return bounds[1], bounds[2], nil
	}
	if ctx.Err() != nil {
		return "", "", errors.New("interrupted; the proof is not checked")
	}
	const mostShown = 600
	words := strings.Join(strings.Fields(string(said[:min(len(said), mostShown)])), " ")
	if err != nil {
		return "", "", fmt.Errorf("VeriPB rejects the proof (%w): %s", err, text.Safe(words))
	}
	return "", "", fmt.Errorf("the proof does not establish a bound without assumptions. VeriPB says: %s", text.Safe(words))
}
