package client

import (
	"context"
	"crypto/sha256"
	"fmt"
	"hash"
	"slices"

	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/problem"
)

// Find returns those of the jobs that Submit made of the instance with any one of the options, in the order given.
// It sends nothing: a job's ID is a hash of what was submitted, and Find computes that hash again.
//
// For example, options that differ only in their Limits find the runs of one instance under each of those limits.
//
// A job is found only if it was submitted with an Options.ReadAs. Without one the coordinator supplies a text of its own, and
// the job's status then does not show what was hashed.
func Find(jobs []Status, in *problem.Instance, options ...Options) ([]Status, error) {
	if len(jobs) == 0 {
		return nil, nil
	}
	variants := []*problem.Instance{in}
	if bare, differs := protocol.InFormat1(in); differs && !in.HasQuestion() {
		variants = append(variants, bare)
	}
	found := map[string]bool{}
	for _, uploaded := range variants {
		keys, err := keysOf(jobs, uploaded, in, options)
		if err != nil {
			return nil, err
		}
		for id := range keys {
			found[id] = true
		}
	}
	return slices.DeleteFunc(slices.Clone(jobs), func(job Status) bool { return !found[job.ID] }), nil
}

// keysOf returns, by job ID, the idempotency key of each job that was made with one of the options. A key hashes the upload
// and the query. The argument uploaded gives the upload: it is the instance, or the instance without the fields that an earlier
// release left out. The argument in gives the query's question. Releases word Options.ReadAs differently, so each wording that
// the jobs have is tried.
func keysOf(jobs []Status, uploaded, in *problem.Instance, options []Options) (map[string]string, error) {
	ids, wordings, keys := map[string]bool{}, map[string]bool{}, map[string]string{}
	for _, job := range jobs {
		ids[job.ID], wordings[job.ReadAs] = true, true
	}
	var upload hash.Hash
	for k, o := range options {
		if k == 0 || !slices.Equal(o.Start, options[k-1].Start) {
			upload = sha256.New()
			if err := writeForm(upload, uploaded, o.Start); err != nil {
				return nil, err
			}
		}
		for o.ReadAs = range wordings {
			content, err := upload.(hash.Cloner).Clone()
			if err != nil {
				return nil, err
			}
			fmt.Fprint(content, o.path(in), o.Key)
			for attempt := range min(len(jobs)+spareAttempts, mostAttempts) {
				key := keyOf(content, attempt)
				if id := protocol.JobID(key); ids[id] {
					keys[id] = key
				}
			}
		}
	}
	return keys, nil
}

// Each attempt at a submission but the last left a job that was cancelled or failed. So the number of jobs bounds
// the number of attempts, apart from a few spare ones for jobs that were deleted since.
const spareAttempts, mostAttempts = 2, 100

// keyOf returns the idempotency key of a submission with the given hash. Attempts count from 0.
func keyOf(content hash.Hash, attempt int) string {
	return fmt.Sprintf("%x-%d", content.Sum(nil), attempt)
}

// earlierReleaseKey returns the key of any job that an earlier release made of the same submission. That release left out weights,
// distances and scores, and may have said in other words how it read the file.
func (c *Client) earlierReleaseKey(ctx context.Context, in *problem.Instance, o Options) (string, error) {
	if in.HasQuestion() || o.Target != nil || o.Notify != "" || o.Key != "" {
		return "", nil
	}
	sameName, err := c.earlierJobs(ctx, o.Name)
	if err != nil || len(sameName) == 0 {
		return "", err
	}
	bare, _ := protocol.InFormat1(in)
	keys, err := keysOf(sameName, bare, in, []Options{o})
	for _, job := range slices.Backward(sameName) {
		if key, found := keys[job.ID]; found {
			return key, nil
		}
	}
	return "", err
}

// earlierJobs returns the jobs of a name that the cluster had when the client first asked.
func (c *Client) earlierJobs(ctx context.Context, name string) ([]Status, error) {
	if c.earlier.Load() == nil {
		byName, err := c.jobsByName(ctx)
		if err != nil {
			return nil, err
		}
		c.earlier.Store(&byName)
	}
	return (*c.earlier.Load())[name], nil
}

// jobsByName returns the cluster's jobs of each name, oldest first.
func (c *Client) jobsByName(ctx context.Context) (map[string][]Status, error) {
	jobs, err := c.Jobs(ctx)
	if err != nil {
		return nil, err
	}
	byName := map[string][]Status{}
	for _, job := range jobs {
		byName[job.Name] = append(byName[job.Name], job)
	}
	return byName, nil
}
