package main

import (
	"runtime/debug"
	"testing"
)

func TestTheCommitComesFromWhatGoRecorded(t *testing.T) {
	const hash = "0123456789abcdef0123456789abcdef01234567"
	for want, info := range map[string]*debug.BuildInfo{
		"0123456789ab":       {Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: hash}}},
		"0123456789ab-dirty": {Settings: []debug.BuildSetting{{Key: "vcs.revision", Value: hash}, {Key: "vcs.modified", Value: "true"}}},
		"ba9876543210":       {Main: debug.Module{Version: "v0.0.0-20300131060000-ba9876543210"}},
		"v0.1.0":             {Main: debug.Module{Version: "v0.1.0"}},
		"":                   {Main: debug.Module{Version: "(devel)"}},
	} {
		if got := commitOf(info); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
