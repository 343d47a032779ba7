package api

import (
	"errors"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/muster/muster/internal/text"
)

// Parameters are the parameters of a URL's query, by name. Each is bound to a variable.
type Parameters map[string]Parameter

// Parameter is one of Parameters. It is decoded but never encoded, unless it is marked with always or ifSet.
type Parameter struct {
	variable any                // a pointer
	set      func(string) error // parses a value into the variable
	expected string             // what a valid value looks like, for the error message

	sent, sentIfZero bool
}

// always marks a parameter to be encoded even if its variable is zero.
func (p Parameter) always() Parameter {
	p.sent, p.sentIfZero = true, true
	return p
}

// ifSet marks a parameter to be encoded unless its variable is zero.
func (p Parameter) ifSet() Parameter {
	p.sent = true
	return p
}

// Parsed returns a parameter whose value parse reads, and which must satisfy fits unless that is nil.
// An error message ends with "use " and the text of expected.
func Parsed[T any](variable *T, expected string, parse func(string) (T, error), fits func(T) bool) Parameter {
	return Parameter{variable: variable, expected: expected, set: func(v string) (err error) {
		if *variable, err = parse(v); err == nil && fits != nil && !fits(*variable) {
			return errors.New("out of range")
		}
		return err
	}}
}

// LongestWord is the most bytes that the value of a Word may have.
const LongestWord = 1000

// Word returns a parameter that takes any short text.
func Word[T ~string](variable *T) Parameter {
	return Parsed(variable, "at most 1000 bytes", func(v string) (T, error) { return T(v), nil }, func(v T) bool { return len(v) <= LongestWord })
}

// Bool returns a parameter that is true or false.
func Bool(variable *bool) Parameter { return Parsed(variable, "true or false", strconv.ParseBool, nil) }

// optional returns a parameter whose variable stays nil unless it is given.
func optional[T any](variable **T, expected string, parse func(string) (T, error)) Parameter {
	return Parsed(variable, expected, func(v string) (*T, error) { value, err := parse(v); return &value, err }, nil)
}

// repeated returns a parameter that may be given many times, and collects its values.
func repeated(variable *[]string) Parameter {
	return Parameter{variable: variable, set: func(v string) error { *variable = append(*variable, v); return nil }}
}

// With adds more parameters to ps, and returns it.
func (ps Parameters) With(more Parameters) Parameters {
	maps.Copy(ps, more)
	return ps
}

// Encode returns the query of the variables' values, sorted by name.
func (ps Parameters) Encode() string {
	query := url.Values{}
	for name, p := range ps {
		value := reflect.ValueOf(p.variable).Elem()
		switch t, isTime := value.Interface().(time.Time); {
		case !p.sent, !p.sentIfZero && value.IsZero(), isTime && t.IsZero():
		case isTime:
			query.Set(name, t.UTC().Format(time.RFC3339Nano))
		default:
			query.Set(name, fmt.Sprint(reflect.Indirect(value).Interface()))
		}
	}
	return query.Encode()
}

// Decode sets the variables from a query. An unknown parameter is an error.
func (ps Parameters) Decode(query url.Values) error {
	for _, name := range slices.Sorted(maps.Keys(query)) {
		p, known := ps[name]
		if !known {
			return fmt.Errorf("unknown parameter %q%s", name, text.Suggest(name, maps.Keys(ps)))
		}
		for _, value := range query[name] {
			if p.set(value) != nil {
				return fmt.Errorf("the parameter %s is %.80q; use %s", name, value, p.expected)
			}
		}
	}
	return nil
}
