package format

import (
	"encoding/json"
	"errors"
	"io"

	"github.com/muster/muster/problem"
)

// WriteResult writes a result as JSON.
func WriteResult(w io.Writer, r *problem.Result) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}

// ReadResult reads a result in JSON. It passes over fields that it does not know.
func ReadResult(r io.Reader) (*problem.Result, error) {
	data, err := readText(r)
	if err != nil {
		return nil, err
	}
	scanner := newJSONScanner(data)
	scanner.value()
	if scanner.end(); scanner.err != nil {
		return nil, scanner.err
	}
	var result problem.Result
	err = json.Unmarshal(data, &result)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return nil, errorAt(data, int(wrong.Offset), "a result cannot hold this %s at %q; write names in quotes and units as whole numbers",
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
