package api

import (
	"fmt"
	"strings"

	"github.com/muster/muster/problem"
)

// AboutFile names the file of an upload's form that holds an About as JSON. It does not go into the job's ID.
const AboutFile = "about"

// About is what a client that has read a file itself knows of it, beyond the instance. The search needs none of it.
type About struct {
	Settings    string                `json:"settings,omitempty"` // see client.Options.Settings
	Assumptions []problem.Assumption  `json:"assumptions,omitempty"`
	Columns     []problem.ExtraColumn `json:"columns,omitempty"`
}

// IsZero reports whether there is nothing to tell.
func (a About) IsZero() bool { return a.Settings == "" && len(a.Assumptions)+len(a.Columns) == 0 }

// Check refuses an About whose texts would swell the job's status.
func (a About) Check() error {
	const mostAssumptionBytes = 64 << 10
	size := 0
	for _, assumption := range a.Assumptions {
		size += 1 + len(assumption.Text) + len(assumption.Remedy)
	}
	if size > mostAssumptionBytes {
		return fmt.Errorf("the assumptions have over %d bytes; send fewer", mostAssumptionBytes)
	}
	return nil
}

// settingNames are the flags that change the instance itself, in the order in which a job's status lists them. The instance that
// a cluster stores no longer shows them.
var settingNames = strings.Fields("radius accept capacity copies require exclude unit-cost sites performers tasks sheet ignore")

// Settings lists those of a job's flags that have changed its instance, as in "radius 4km; exclude Priya". valueOf returns a flag's
// value, or "" if it was not given.
func Settings(valueOf func(flag string) string) string {
	var given []string
	for _, name := range settingNames {
		if value := valueOf(name); value != "" && value != "false" {
			given = append(given, strings.TrimSuffix(strings.ReplaceAll(name, "-", " ")+" "+value, " true"))
		}
	}
	return strings.Join(given, "; ")
}

// Shortened cuts text to the length of a Word.
func Shortened(text string) string {
	if len(text) <= LongestWord {
		return text
	}
	return strings.ToValidUTF8(text[:LongestWord-len("...")], "") + "..."
}
