package jsonread

import (
	"encoding/json"
	"errors"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/problem"
)

// Result reads a result in JSON, and passes over fields that it does not know.
func Result(data []byte) (*problem.Result, error) {
	s := newScanner(data)
	s.value()
	if s.end(); s.err != nil {
		return nil, s.err
	}
	var result problem.Result
	err := json.Unmarshal(data, &result)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, input.ErrorAt(data, int(wrong.Offset), "a result cannot hold this %s at %q; write names in quotes and units as whole numbers",
			wrong.Value, wrong.Field)
	}
	if err == nil && result.Status == "" {
		err = errors.New(`this is not a result, since it has no "status"; use the output of muster solve --json`)
	}
	if err != nil {
		return nil, err
	}
	return &result, nil
}
