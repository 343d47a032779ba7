// Package bridge gives workers and the leader the parts of the engine that only a cluster needs. As methods of package bnb they
// would be public, and so promised for good together with the internal types that they take. Package bnb sets the functions below
// when it is initialised. An argument of type any must be of the type that its comment names.
package bridge

import (
	"io"

	"github.com/muster/muster/internal/tree"
)

// Part is one part of a presolved job, as the searchers of this process share it. Its methods may be called from any goroutine.
type Part interface {
	// Best returns the cheapest team that this process has verified.
	Best() tree.Team
	// Apply makes as much of a move on the best team as is valid and gains. It returns the gain.
	Apply(tree.Move) int64
	// Merge adds the gains of another team to the best team, which is then no dearer than that team if that is valid. It returns
	// how much cheaper the best team has become.
	Merge(tree.Team) int64

	// PricesID returns the ID of the round whose prices the part has, or 0.
	PricesID() uint64
	// LoadPrices reads prices that the book has accepted, and gives them to the part's searchers.
	LoadPrices(io.Reader) error
	// RoundOf reads and verifies proposed prices, and returns the round that they begin.
	RoundOf(io.Reader) (*tree.Round, error)
}

var (
	// PartOf returns the part of a *bnb.Presolved that has the given number, or nil.
	PartOf func(presolved any, number int) Part
	// Direct gives a *bnb.Searcher its orders for the part that it is in.
	Direct func(searcher any, orders tree.Orders)
	// Proposal returns a function that writes the prices that a *bnb.Searcher proposes, or nil if it proposes none.
	Proposal func(searcher any) (encode func(io.Writer) error)
)
