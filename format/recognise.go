package format

import (
	"bytes"

	"github.com/muster/muster/format/internal/benchmark"
	"github.com/muster/muster/format/internal/coverage"
	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/format/internal/jsonread"
)

// recognise returns the format that the options name, or else the one that the file's start shows, and its parser. For a
// table the parser is nil, and the format is Auto unless the options name a shape. A report of coverage counts as a table.
func recognise(f input.File, options input.Options) (input.Format, parser) {
	if options.Format == input.Auto && coverage.Starts(f.Start()) {
		return input.Coverage, nil
	}
	if options.Format != input.Auto || f.IsWorkbook || f.IsGeoJSON() {
		return options.Format, parsers[options.Format]
	}
	first := benchmark.FirstWord(f.Data)
	if first[0] == '{' || first[0] == '[' && !bytes.ContainsAny(first[1:], "abcdefghijklmnopqrstuvwxyz") || jsonread.FollowsComment(f.Start()) {
		return input.JSON, parsers[input.JSON]
	}
	kind := benchmark.Recognise(f.Data, options)
	if kind == input.ORLib {
		return kind, withoutOptions(benchmark.ParseEitherORLib)
	}
	return kind, parsers[kind]
}
