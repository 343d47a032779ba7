package tree

import (
	"reflect"
	"testing"

	"pgregory.net/rapid"
)

func TestPackedSubtreesReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var want, got Packed
		for range rapid.IntRange(0, 3).Draw(t, "subtrees") {
			s := Subtree{Part: rapid.IntRange(0, 999).Draw(t, "part"), Bound: rapid.Int64().Draw(t, "bound")}
			for _, step := range rapid.SliceOf(rapid.Make[Step]()).Draw(t, "path") {
				if !step.Pending {
					step.Bound = 0
				}
				s.Path = append(s.Path, step)
			}
			want = append(want, s)
		}
		if text, _ := want.MarshalText(); got.UnmarshalText(text) != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v", got)
		}
		if got.UnmarshalText([]byte("AAB+")) == nil {
			t.Fatal("a path that is cut short was read")
		}
	})
}
