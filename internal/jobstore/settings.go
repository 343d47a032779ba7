package jobstore

import (
	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/paper"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
)

// Settings returns the engine's settings for a spec, with its method. The team to start from is left out: only presolve
// needs that, and LoadStart fetches it.
func Settings(spec protocol.Spec) bnb.Settings {
	stored := spec.Settings
	settings := bnb.Settings{Seed: stored.Seed, Gap: stored.Gap, Target: stored.Target, Stats: stored.Stats}
	if setBits(&settings.Off, stored.Off); spec.Method != "" {
		settings.Method = paper.Options{Initial: paper.Method(spec.Initial)}.Engine()
	}
	return settings
}

// storedSettings is the reverse of Settings.
func storedSettings(s bnb.Settings) protocol.Settings {
	return protocol.Settings{Seed: s.Seed, StopRule: tree.StopRule{Gap: s.Gap, Target: s.Target}, Off: uint64(s.Off), Stats: s.Stats}
}

// setBits assigns to a set of techniques, whose type is internal to bnb and so cannot be named here.
func setBits[Set ~uint64](set *Set, bits uint64) { *set = Set(bits) }
