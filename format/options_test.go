package format

import (
	"reflect"
	"slices"
	"strings"
	"testing"
)

// A field that is added to Options must be added to input.Options and to forReaders too.
func TestEveryOptionReachesTheReaders(t *testing.T) {
	samples := []any{JSON, "text", int64(1), true, []string{"a"}, map[string]string{"a": "b"}, strings.NewReader("")}
	for field := range reflect.TypeFor[Options]().Fields() {
		if field.Type.Kind() == reflect.Func {
			continue
		}
		var options Options
		sample := samples[slices.IndexFunc(samples, func(s any) bool { return reflect.TypeOf(s).AssignableTo(field.Type) })]
		reflect.ValueOf(&options).Elem().FieldByName(field.Name).Set(reflect.ValueOf(sample))
		if got := reflect.ValueOf(options.forReaders()).FieldByName(field.Name); !got.IsValid() || got.IsZero() {
			t.Errorf("%s is not passed on", field.Name)
		}
	}
}
