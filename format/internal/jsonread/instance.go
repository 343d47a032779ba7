// Package jsonread reads an instance or a result in muster's JSON. An error in the JSON names its line. Package jsonfile
// writes this format.
package jsonread

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"strings"

	"github.com/muster/muster/format/internal/accept"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/measure"
	"github.com/muster/muster/problem"
)

// Instance reads an instance, which is not yet validated. It drops the pairs that are beyond --radius, or whose scores
// --accept does not take, and returns notes for the summary.
func Instance(data []byte, options input.Options) (*problem.Instance, []string, error) {
	in, err := parse(data, options)
	if err == nil && len(options.Accept) > 0 && in.HasScores() {
		notes, err := accept.FilterScores(in, options)
		return in, notes, err
	}
	if err == nil && len(options.Accept) > 0 {
		var log input.Log
		log.AssumeIdle("--accept", `this JSON has no "scores"`)
		in.Assumptions = log.Assumptions
	}
	if err != nil || options.Radius == "" {
		return in, nil, err
	}
	if !in.HasDistances() {
		return nil, nil, errors.New(`--radius needs distances, and this JSON has none; give each performer "distances", or leave the flag out`)
	}
	log, theirs := &input.Log{}, measure.ByName[strings.ToLower(in.Unit)]
	if _, given := measure.ParseRadius(options, log); given.Size > 0 && theirs.Size == 0 && (given.IsTime || in.Unit != "") {
		return nil, nil, errors.New(`the JSON does not give its distances a "unit" such as "m" or "min"; add one, or give --radius as a bare number`)
	}
	radius := measure.ConvertRadius(options, log, theirs, "")
	for i := range in.Performers {
		p, kept := &in.Performers[i], 0
		if len(p.Distances) != len(p.Tasks) || p.Scores != nil && len(p.Scores) != len(p.Tasks) {
			return nil, nil, in.Validate()
		}
		for k, distance := range p.Distances {
			if distance > radius.Farthest() {
				continue
			}
			if p.Tasks[kept], p.Distances[kept] = p.Tasks[k], distance; p.Scores != nil {
				p.Scores[kept] = p.Scores[k]
			}
			kept++
		}
		p.Tasks, p.Distances, p.Scores = p.Tasks[:kept], p.Distances[:kept], p.Scores[:min(kept, len(p.Scores))]
	}
	in.Unit = cmp.Or(in.Unit, radius.Symbol)
	return in, log.Notes, log.Err
}

// CheckSize refuses JSON with too many names or pairs before it is parsed. It estimates the names from the number of
// objects, and the pairs from the number of strings, less those that are keys or names.
func CheckSize(data []byte, options input.Options) error {
	objects := bytes.Count(data, []byte("{"))
	return options.CheckCounts(objects/2, bytes.Count(data, []byte(`"`))/2-4*objects-options.MostNames())
}

// commentedJSON matches an object that follows comments or a Markdown code fence.
var commentedJSON = regexp.MustCompile("^(\\s*((//|#|```).*|/\\*(?s:.*?)\\*/))+\\s*\\{\\s*[\"/]")

// FollowsComment reports whether a file that starts so has a comment or a code fence before its JSON.
func FollowsComment(start []byte) bool { return commentedJSON.Match(start) }

// CommentError returns the refusal of a file that has a comment or a code fence before its JSON.
func CommentError(data []byte) error { return input.ErrorAt(data, 0, commentMessage) }
