package jsonfile

import (
	"bytes"
	"cmp"
	"encoding/json"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/muster/muster/internal/oracle"
)

func TestTheStandardLibraryReadsAWrittenInstance(t *testing.T) {
	oracle.Check(t, 200, func(t *rapid.T) {
		in, odd := oracle.Tiny().Draw(t, "instance"), rapid.String().Draw(t, "suffix")
		for j := range in.Tasks {
			in.Tasks[j].Name += odd
		}
		var out bytes.Buffer
		var got struct {
			Tasks      []any
			Performers []struct {
				Name     string
				Cost     *float64
				Capacity *int
				Tasks    []string
			}
		}
		err := WriteInstance(&out, in)
		if err = cmp.Or(err, json.Unmarshal(out.Bytes(), &got)); err != nil || len(got.Tasks) != len(in.Tasks) || len(got.Performers) != len(in.Performers) {
			t.Fatalf("%s: %v", &out, err)
		}
		for i, p := range in.Performers {
			back := got.Performers[i]
			sameTasks := slices.EqualFunc(p.Tasks, back.Tasks, func(j int, name string) bool { return in.Tasks[j].Name == name })
			if back.Name != p.Name || !reflect.DeepEqual(back.Cost, p.Cost) || !reflect.DeepEqual(back.Capacity, p.Capacity) || !sameTasks {
				t.Fatalf("%+v came back as %+v", p, back)
			}
		}
	})
}
