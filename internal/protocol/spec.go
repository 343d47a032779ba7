package protocol

import (
	"fmt"

	"github.com/muster/muster/bnb/paper"
	"github.com/muster/muster/internal/engine"
	"github.com/muster/muster/problem"
)

// Spec is what a worker must know to prepare a job.
type Spec struct {
	Instance        Blob            `json:"instance"`
	Start           Blob            `json:"start,omitempty"`
	AllowUnassigned bool            `json:"allow_unassigned,omitempty"`
	Settings        engine.Settings `json:"settings"`
	Method          string          `json:"method,omitempty"` // empty for the default
	Initial         string          `json:"initial,omitempty"`
}

// Check fails unless workers can run the spec's method on the instance.
func (s Spec) Check(in *problem.Instance) error {
	switch s.Method {
	case "":
		return nil
	case string(paper.BranchAndBound):
		return s.paper().Check(in)
	}
	return fmt.Errorf("the method %q does not run on a cluster; use auto or paper-bnb, or solve on one machine", s.Method)
}

// EngineSettings returns the settings with their method.
func (s Spec) EngineSettings() engine.Settings {
	if s.Method != "" {
		s.Settings.Method = s.paper().Engine()
	}
	return s.Settings
}

func (s Spec) paper() paper.Options {
	return paper.Options{Method: paper.Method(s.Method), Initial: paper.Method(s.Initial)}
}
