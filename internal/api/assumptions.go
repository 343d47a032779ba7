package api

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/muster/muster/internal/text"
	"github.com/muster/muster/problem"
)

// AssumptionsHeader carries, beside an uploaded instance, the assumptions under which the client read its file. They are JSON in
// base64. As a header they stay out of the job's ID, and an older coordinator passes over them.
const AssumptionsHeader = "Muster-Assumptions"

// mostAssumptionBytes keeps the header within what servers and proxies usually take.
const mostAssumptionBytes = 6000

// EncodeAssumptions returns the value of AssumptionsHeader. If the assumptions are too long for it, the last ones are only counted.
func EncodeAssumptions(all []problem.Assumption) string {
	sent := all
	for kept := len(all) - 1; ; kept-- {
		data, _ := json.Marshal(sent) // cannot fail for text
		if len(data) <= mostAssumptionBytes {
			return base64.StdEncoding.EncodeToString(data)
		}
		sent = slices.Clone(all[:kept])
		sent = append(sent, problem.Assumption{Text: text.Count(len(all)-kept, "further assumption") + " did not fit here; muster inspect shows them all."})
	}
}

// DecodeAssumptions reads the value of AssumptionsHeader, which may be empty.
func DecodeAssumptions(value string) (all []problem.Assumption, err error) {
	data, err := base64.StdEncoding.DecodeString(value)
	if value != "" && (err != nil || len(data) > mostAssumptionBytes || json.Unmarshal(data, &all) != nil) {
		return nil, fmt.Errorf("the header %s is not a list of assumptions, in JSON of at most %d bytes and then base64", AssumptionsHeader, mostAssumptionBytes)
	}
	return all, nil
}
