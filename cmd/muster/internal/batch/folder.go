package batch

import (
	"encoding/json"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/internal/atomicfile"
	"github.com/muster/muster/internal/report"
)

// The files of a batch's output folder, beside the results.
const (
	summaryFile  = "summary.csv"
	deadlineFile = ".muster-deadline"
)

// prepareFolders makes the output folders of a batch, unless one of them is a mistake.
func prepareFolders(folders, inputs []string) error {
	for _, dir := range folders {
		extension := strings.ToLower(filepath.Ext(dir))
		_, isResult := report.Formats[strings.TrimPrefix(extension, ".")]
		if !isFolder(dir) && (isResult || slices.Contains(instanceExtensions, extension)) {
			return exit.Usagef("-o %s names a file, but a batch is written to a folder, which gets each result and %s; "+
				"give one such as -o results/, and write one job's result as a file with muster result JOB -o FILE", files.Name(dir), summaryFile)
		}
		if slices.ContainsFunc(inputs, func(input string) bool { return files.Same(filepath.Dir(input), dir) }) {
			return exit.Usagef("-o %s holds the instances, which their results would overwrite; choose another folder", files.Name(dir))
		}
	}
	for _, dir := range folders {
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return err
		}
		if err := atomicfile.Check(filepath.Join(dir, summaryFile)); err != nil {
			return err
		}
	}
	return nil
}

// writeToFolders writes a file of the given name to each output folder.
func (s *Submitter) writeToFolders(name string, write func(io.Writer) error) (err error) {
	for _, dir := range s.Output.Paths() {
		err = errors.Join(err, atomicfile.Write(filepath.Join(dir, name), write))
	}
	return err
}

// keepDeadline gives all runs with one --key the deadline of the first, by a record in the output folder. So a retry
// at 06:01 does not take --until 06:00 for tomorrow, even for a file that the first run did not get to submit.
func (s *Submitter) keepDeadline() error {
	folders := s.Output.Paths()
	if s.Options.Key == "" || !s.Until.Daily() || len(folders) == 0 {
		return nil
	}
	type record struct {
		Key, Until string
		Deadline   time.Time
	}
	var first record
	content, err := os.ReadFile(filepath.Join(folders[0], deadlineFile))
	if err == nil && json.Unmarshal(content, &first) == nil && first.Key == s.Options.Key && first.Until == s.Until.String() && !s.Again {
		s.Until.Fix(first.Deadline, time.Now())
		return nil
	}
	return s.writeToFolders(deadlineFile, func(w io.Writer) error {
		return json.NewEncoder(w).Encode(record{s.Options.Key, s.Until.String(), s.Until.Time})
	})
}
