package jsonread

import (
	"bytes"
	"errors"
	"io"
	"iter"
	"slices"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/muster/muster/format/internal/input"
	"github.com/muster/muster/internal/text"
)

// scanner walks through a JSON document. It keeps its first error, which names the line, and then yields nothing.
type scanner struct {
	data    []byte
	decoder *jsontext.Decoder
	err     error
}

func newScanner(data []byte) *scanner {
	return &scanner{data: data, decoder: jsontext.NewDecoder(bytes.NewBuffer(data))}
}

const commentMessage = "JSON cannot have a comment or a code fence; delete it"

// offset returns where the last token ended.
func (s *scanner) offset() int { return int(s.decoder.InputOffset()) }

func (s *scanner) fail(format string, args ...any) { s.failAt(s.offset(), format, args...) }

func (s *scanner) failAt(offset int, format string, args ...any) {
	if s.err == nil {
		s.err = input.ErrorAt(s.data, offset, format, args...)
	}
}

func (s *scanner) checkSyntax(err error) {
	if err == nil {
		return
	}
	syntax, ok := errors.AsType[*jsontext.SyntacticError](err)
	switch {
	case !ok || errors.Is(err, io.ErrUnexpectedEOF):
		s.failAt(len(s.data), "the JSON ends too early; it may have been cut short, or lack a closing bracket")
	case errors.Is(err, jsontext.ErrDuplicateName):
		s.failAt(int(syntax.ByteOffset), "the field %q is given twice; remove one", syntax.JSONPointer.LastToken())
	case input.StartsComment(s.data[min(int(syntax.ByteOffset), len(s.data)):]):
		s.failAt(int(syntax.ByteOffset), commentMessage)
	default:
		s.failAt(int(syntax.ByteOffset), "this is not valid JSON: %v; look for a stray or missing comma, quote or bracket", syntax.Err)
	}
}

// value returns the next value as written, as a piece of the data.
func (s *scanner) value() jsontext.Value {
	if s.err != nil {
		return nil
	}
	value, err := s.decoder.ReadValue()
	s.checkSyntax(err)
	return s.data[s.offset()-len(value) : s.offset()]
}

// items yields once for each item between the given brackets. The caller reads the item.
func (s *scanner) items(what string, opening, closing jsontext.Kind) iter.Seq[int] {
	return func(yield func(int) bool) {
		if s.err != nil {
			return
		}
		token, err := s.decoder.ReadToken()
		if s.checkSyntax(err); token.Kind() != opening {
			s.fail("%s must be written in %c...%c", what, opening, closing)
		}
		for k := 0; s.err == nil; k++ {
			if s.decoder.PeekKind() == closing {
				_, err = s.decoder.ReadToken()
				s.checkSyntax(err)
				return
			}
			if !yield(k) {
				return
			}
		}
	}
}

func (s *scanner) list(what string) iter.Seq[int] { return s.items(what, '[', ']') }

// fields yields the name of each field of an object, which must be among the known ones. The caller
// reads the value. A null counts as leaving the field out.
func (s *scanner) fields(what string, known ...string) iter.Seq[string] {
	return func(yield func(string) bool) {
		for range s.items(what, '{', '}') {
			switch field := string(s.name("a field name")); {
			case !slices.Contains(known, field):
				s.fail("%s has the unknown field %q%s; its fields are %s",
					what, field, text.Suggest(field, slices.Values(known)), strings.Join(known, ", "))
			case s.decoder.PeekKind() == 'n':
				s.value()
			case !yield(field):
				return
			}
		}
	}
}

// name reads a string, or a number as it is written.
func (s *scanner) name(what string) []byte {
	value := s.value()
	switch {
	case value.Kind() == '0' && len(value) <= input.LongestName:
		return value
	case value.Kind() != '"' || len(value) == len(`""`):
		s.fail("%s must be a number or a string that is not empty, not %s", what, text.Safe(input.Excerpt(string(value))))
		return nil
	case len(value) > input.LongestName && unquotedLength(value) > input.LongestName:
		s.fail("%s, %s, %s", what, text.Safe(input.Excerpt(string(value))), input.NameTooLong)
		return nil
	case bytes.IndexByte(value, '\\') < 0:
		return value[1 : len(value)-1]
	}
	name, err := jsontext.AppendUnquote(nil, value)
	s.checkSyntax(err)
	return name
}

func unquotedLength(value jsontext.Value) int {
	name, _ := jsontext.AppendUnquote(nil, value)
	return len(name)
}

// end fails if anything follows the document.
func (s *scanner) end() {
	if rest := bytes.TrimLeft(s.data[s.offset():], " \t\r\n"); len(rest) > 0 {
		s.failAt(len(s.data)-len(rest), "text follows the end of the JSON object; keep one instance in a file")
	}
}
