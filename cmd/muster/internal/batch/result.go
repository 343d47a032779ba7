package batch

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/cmd/muster/internal/files"
	"github.com/muster/muster/format"
	"github.com/muster/muster/problem"
)

// Fetch writes a job's result, and returns it. It writes even a failed job's best team, and then says why it failed.
func Fetch(ctx context.Context, c *client.Client, id string, output *files.Output) (*problem.Result, error) {
	status, err := c.Status(ctx, id, 0)
	if err != nil {
		return nil, err
	}
	result, err := c.Result(ctx, id)
	if err != nil {
		return nil, err
	}
	err = output.Deliver(result.Status, func(kind string, w io.Writer) error {
		if kind == "json" {
			return format.WriteResult(w, result)
		}
		content, err := c.Export(ctx, id, kind)
		if err == nil {
			_, err = w.Write(content)
		}
		return err
	})
	if _, onlyStatus := errors.AsType[exit.Status](err); status.State == "failed" && (err == nil || onlyStatus) {
		return result, failure(status)
	}
	return result, err
}

func failure(job client.Status) error {
	return jobsError{fmt.Errorf("job %s failed: %s", job.ID, job.Note)}
}
