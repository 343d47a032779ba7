// Package joboptions converts between a job's client.Options and the engine's bnb.Options. It is apart from both, because
// package client must not link the engine.
//
// A job's option is declared once, as a field of client.Options. Its flag and its query parameter are bound to that field.
// To add an option, add the field, a line to api.OptionParameters, and a flag. If the engine uses the option, give the field
// the same name as in bnb.Options, and add it to [ForEngine]. Tests fail if the parameter or the conversion is missing.
package joboptions

import (
	"github.com/muster/muster/bnb"
	"github.com/muster/muster/client"
)

// ForEngine returns the job's options that the engine uses. The limits are not among them: the engine stops when its context ends.
func ForEngine(job client.Options) bnb.Options {
	return bnb.Options{Seed: job.Seed, Gap: job.Gap, Start: job.Start, Target: job.Target}
}

// ForStep returns the options of a job that runs one search of a series. The step is what the engine passed to its Delegate.
// It has the search's own gap, first team and target, and the other options are those of the whole series.
func ForStep(series client.Options, step bnb.Options) client.Options {
	series.Gap, series.Start, series.Target = step.Gap, step.Start, step.Target
	return series
}
