package tree

// StopRule says when a search may stop before its proof is complete. The zero value asks for a complete proof.
//
// The ledger applies the rule as it replays its log, so the rule must keep its meaning in every later release.
type StopRule struct {
	Gap    float64 `json:"gap,omitempty"`    // stop once cost - bound ≤ Gap × cost
	Target *int64  `json:"target,omitempty"` // stop once it is known whether a team can cost this little; it overrides Gap
}

// IsSet reports whether the rule has a gap or a target, and so can stop a search early.
func (r StopRule) IsSet() bool { return r.Gap > 0 || r.Target != nil }

// Met reports whether a search has come as far as the rule asks.
func (r StopRule) Met(sum Summary) bool {
	if r.Target != nil {
		return sum.Cost <= *r.Target || sum.Bound > *r.Target
	}
	return sum.Cost == sum.Bound || sum.WithinGap(r.Gap)
}

// SecondSearchDivisor is 4 because the second search of --keep gets at least a quarter of the job's time.
// The ledger uses it too, so it must not change.
const SecondSearchDivisor = 4
