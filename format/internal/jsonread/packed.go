package jsonread

import (
	"encoding/base64"
	"encoding/binary"
	"math"
)

// isPacked reports whether the next list is packed, as {"packed": BASE64}. The Python package writes the lists of a matrix's
// performers so, because printing millions of numbers would take it longer than many searches. Tasks are then 32-bit indexes
// into the top-level list, and distances and scores are 64-bit floats, both little-endian.
func (r *parser) isPacked() bool { return r.decoder.PeekKind() == '{' }

// unpack returns the bytes of a packed list whose items have the given size.
func (r *parser) unpack(what string, size int) (data []byte) {
	seen := false
	for range r.items(what, '{', '}') {
		isKnown, quoted := string(r.name("a field name")) == "packed", r.value()
		if seen = isKnown && quoted.Kind() == '"'; !seen {
			break
		}
		var err error
		if data, err = base64.StdEncoding.AppendDecode(nil, quoted[1:len(quoted)-1]); err != nil || len(data)%size != 0 {
			r.fail("%s are not packed as base64 of %d bytes each", what, size)
			return nil
		}
	}
	if !seen {
		r.fail("%s must be written in [...]", what)
	}
	return data
}

func (r *parser) unpackTasks(performer string) []int {
	data := r.unpack(`a performer's "tasks"`, 4)
	r.packedPairs += len(data) / 4
	if err := r.options.CheckCounts(0, r.packedPairs); err != nil && r.err == nil {
		r.err = err
	}
	tasks := make([]int, len(data)/4)
	for x := range tasks {
		if tasks[x] = int(binary.LittleEndian.Uint32(data[4*x:])); uint(tasks[x]) >= uint(len(r.Tasks)) {
			r.fail(`%s has a packed task that is not in "tasks"; list the tasks before the performers`, called("performer", performer))
			return nil
		}
	}
	return tasks
}

func (r *parser) unpackNumbers(field string) []float64 {
	data := r.unpack(`a performer's "`+field+`"`, 8)
	numbers := make([]float64, len(data)/8)
	for x := range numbers {
		numbers[x] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*x:]))
	}
	return numbers
}
