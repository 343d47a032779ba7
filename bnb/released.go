package bnb

import "io"

// This file keeps the names of earlier releases working.

// Plan is the earlier name of [Presolved].
type Plan = Presolved

// DecodePlan is the earlier name of [DecodePresolved].
func DecodePlan(r io.Reader, settings Settings) (*Presolved, error) {
	return DecodePresolved(r, settings)
}
