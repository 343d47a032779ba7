// Package certificate writes proofs of muster's results that the independent checker VeriPB accepts.
//
// A result is certified after it is found: a second search shows that no team's objective is below the result's lower bound.
// The instance is split into independent parts, each with a search tree of its own. A tree is cut into subtrees, called
// pieces, and searching a piece yields a fragment of the proof's text. Pieces and fragments are opaque bytes, so a piece
// can be proved on another machine that runs the same release.
//
// Most programs want package bnb/certificate/folder, which keeps the files and resumes an interrupted proof.
package certificate

import (
	"errors"
	"io"
	"sync"

	"github.com/muster/muster/bnb/internal/veripb"
	"github.com/muster/muster/problem"
)

// Covers returns nil if the answer to a question can be certified, and otherwise the reason why not.
func Covers(q problem.Question) error {
	switch {
	case q.LeastRadius:
		return errors.New("a certificate is of one optimum, and --radius min takes a series; certify the team at the radius found, and at one just below it")
	case q.Alternatives > 0:
		return errors.New("a certificate is of one optimum, and --alternatives takes a series; leave it out to certify the cheapest cost")
	case q.Keep != nil:
		return errors.New("a certificate is of one optimum, and --keep adds a second; leave it out to certify the same objective")
	}
	return nil
}

// Model is an instance as VeriPB reads it. It may be used by several goroutines.
type Model struct {
	instance    *problem.Instance
	opb         *veripb.Model
	frame       func() *veripb.Frame
	fingerprint func() uint64
	provers     provers
}

// New returns the model of an instance, which must not change while the model is in use.
func New(in *problem.Instance) (*Model, error) {
	if err := Covers(in.Question); err != nil {
		return nil, err
	}
	opb, err := veripb.NewModel(in)
	if err != nil {
		return nil, err
	}
	m := &Model{instance: in, opb: opb, frame: sync.OnceValue(func() *veripb.Frame { return veripb.NewFrame(opb) })}
	m.fingerprint = sync.OnceValue(func() uint64 { return fingerprintOf(m.frame()) })
	return m, nil
}

// Write writes the model in the OPB format. The same instance always gives the same text.
func (m *Model) Write(w io.Writer) error { return m.opb.Write(w) }

// Places returns the decimal places by which the objective is scaled to a whole number: the model's objective is the
// result's times 10^Places.
func (m *Model) Places() int { return m.opb.ObjectivePlaces() }
