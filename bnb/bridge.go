package bnb

import (
	"encoding/gob"
	"errors"
	"io"

	"github.com/muster/muster/bnb/internal/part"
	"github.com/muster/muster/internal/bridge"
	"github.com/muster/muster/internal/tree"
)

func init() {
	bridge.PartOf = func(presolved any, number int) bridge.Part {
		if p := presolved.(*Presolved).part(number); p != nil {
			return p
		}
		return nil
	}
	bridge.Direct = func(searcher any, orders tree.Orders) { searcher.(*Searcher).direct(orders) }
	bridge.Proposal = func(searcher any) func(io.Writer) error {
		prices := searcher.(*Searcher).proposal()
		if prices == nil {
			return nil
		}
		return func(w io.Writer) error { return gob.NewEncoder(w).Encode(prices) }
	}
}

// PricesID is part of bridge.Part.
func (p *numberedPart) PricesID() uint64 {
	if prices := p.Prices(); prices != nil {
		return prices.ID
	}
	return 0
}

// LoadPrices is part of bridge.Part.
func (p *numberedPart) LoadPrices(r io.Reader) error {
	prices, err := p.decodePrices(r)
	if err == nil {
		p.SetPrices(prices)
	}
	return err
}

// RoundOf is part of bridge.Part.
func (p *numberedPart) RoundOf(r io.Reader) (*tree.Round, error) {
	prices, err := p.decodePrices(r)
	if err != nil {
		return nil, err
	}
	return prices.Round(p.Model), nil
}

func (p *numberedPart) decodePrices(r io.Reader) (prices *part.Prices, err error) {
	if err = gob.NewDecoder(r).Decode(&prices); err == nil && !prices.Fit(p.Model) {
		err = errors.New("the prices or the cells do not fit their part")
	}
	return prices, err
}
