// Package input holds what all readers of instances share: the options, the limits on size, the loaded file, the log of
// notes and errors, and the wording of quoted input.
package input

import (
	"cmp"
	"io"
	"strings"
)

// Format names a file format for instances. The constants of format.Format describe each.
type Format string

// The formats, with the same values as in package format.
const (
	Auto      Format = ""
	JSON      Format = "json"
	Matrix    Format = "matrix"
	Lists     Format = "lists"
	Pairs     Format = "pairs"
	Points    Format = "points"
	ORLib     Format = "orlib"
	ORLibRail Format = "orlib-rail"
	PACE      Format = "pace"
	Edges     Format = "edges"
	Coverage  Format = "coverage"
)

// Options says how to read an instance. It is a copy of the public format.Options, which documents each field. The readers
// cannot use that type, because package format imports them.
type Options struct {
	Format                                                     Format
	MaxBytes                                                   int64
	Encoding, Sheet, Radius, Separator, Decimal, Case, Repeats string
	Hidden, Mirror                                             string
	UnitCost, Weighted, Transpose, NoHeader, NoNames           bool
	Columns                                                    map[string]string
	Ignore, Accept, Split                                      []string
	Performers, Tasks, Sites                                   io.Reader
}

// KeepsEveryPair reports whether the radius is "min". That asks for the least radius that works, so no pair may be dropped
// for its distance.
func (o Options) KeepsEveryPair() bool { return strings.EqualFold(strings.TrimSpace(o.Radius), "min") }

// ByteLimit returns the size of the largest input that is read, once unpacked.
func (o Options) ByteLimit() int64 { return cmp.Or(o.MaxBytes, 4<<30) }

// FiltersValues reports whether --radius or --accept says which values mean "can do". Otherwise only yes and no are understood.
func (o Options) FiltersValues() bool { return o.Radius != "" || len(o.Accept) > 0 }
