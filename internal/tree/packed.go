package tree

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/json"
	"errors"
)

// Packed is a list of subtrees with a short JSON form: a string of varints in base64. Each subtree is its part, its bound, the
// length of its path, and its steps. A step is 4·performer + 2·pending + include, followed by its bound if it is pending.
type Packed []Subtree

// MarshalText is part of encoding.TextMarshaler.
func (p Packed) MarshalText() ([]byte, error) {
	var data []byte
	put := func(numbers ...int64) {
		for _, n := range numbers {
			data = binary.AppendVarint(data, n)
		}
	}
	for _, s := range p {
		put(int64(s.Part), s.Bound, int64(len(s.Path)))
		for _, step := range s.Path {
			code := 4 * int64(step.Performer)
			if step.Include {
				code++
			}
			if step.Pending {
				put(code+2, step.Bound)
			} else {
				put(code)
			}
		}
	}
	return base64.StdEncoding.AppendEncode(nil, data), nil
}

// UnmarshalText is part of encoding.TextUnmarshaler.
func (p *Packed) UnmarshalText(text []byte) error {
	data, err := base64.StdEncoding.AppendDecode(nil, text)
	next := func() int64 {
		n, size := binary.Varint(data)
		if size <= 0 {
			err = errors.New("a packed subtree is cut short")
			return 0
		}
		data = data[size:]
		return n
	}
	for *p = nil; len(data) > 0 && err == nil; {
		s := Subtree{Part: int(next()), Bound: next()}
		for length := next(); length > 0 && err == nil; length-- {
			code := next()
			step := Step{Performer: int32(code >> 2), Include: code&1 != 0, Pending: code&2 != 0}
			if step.Pending {
				step.Bound = next()
			}
			s.Path = append(s.Path, step)
		}
		*p = append(*p, s)
	}
	return err
}

// storedReport is the JSON form of a Report, with its subtrees packed. Format 1 had only the Rest, as a plain JSON object.
type storedReport struct {
	plainReport
	Spelt *Subtree `json:"rest,omitempty"` // the Rest in format 1, which is only read
	Own   Packed   `json:"own,omitempty"`
	Lent  Packed   `json:"lent,omitempty"`
	Given Packed   `json:"given,omitempty"`
}

// plainReport is Report without its JSON methods, which would otherwise call themselves.
type plainReport Report

// MarshalJSON is part of json.Marshaler.
func (r Report) MarshalJSON() ([]byte, error) {
	pack := func(s *Subtree) Packed {
		if s == nil {
			return nil
		}
		return Packed{*s}
	}
	return json.Marshal(storedReport{plainReport(r), nil, pack(r.Rest), r.Lent, pack(r.Given)})
}

// UnmarshalJSON is part of json.Unmarshaler.
func (r *Report) UnmarshalJSON(data []byte) error {
	var stored storedReport
	err := json.Unmarshal(data, &stored)
	*r = Report(stored.plainReport)
	if r.Rest, r.Lent = stored.Spelt, stored.Lent; len(stored.Own) > 0 {
		r.Rest = &stored.Own[0]
	}
	if len(stored.Given) > 0 {
		r.Given = &stored.Given[0]
	}
	return err
}
