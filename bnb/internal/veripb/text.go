package veripb

import (
	"bufio"
	"io"
	"math/bits"
	"strconv"
)

// text is model or proof text under construction. Every word is followed by a space.
type text []byte

func (t *text) word(s string) *text {
	*t = append(append(*t, s...), ' ')
	return t
}

func (t *text) number(n int64) *text {
	*t = append(strconv.AppendInt(*t, n, 10), ' ')
	return t
}

// name writes a variable or a label, such as y3.
func (t *text) name(prefix string, n int) *text {
	*t = append(strconv.AppendInt(append(*t, prefix...), int64(n), 10), ' ')
	return t
}

// end closes a constraint or a rule.
func (t *text) end() { *t = append(*t, ";\n"...) }

// delete writes a rule that deletes the constraints with the given labels, if there are any.
func (t *text) delete(labels text) {
	if len(labels) > 0 {
		*t = append(*t.word("del id"), labels...)
		t.end()
	}
}

func (t *text) line(s string) { *t = append(append(*t, s...), '\n') }

func (t *text) atLeast(need int64) *text { return t.word(">=").number(need) }

// terms writes factor * n as a term for each bit of n, or nothing if factor is 0.
func (t *text) terms(factor int64, n number) *text {
	for _, b := range n {
		if factor != 0 {
			t.number(factor * b.weight).word(b.name)
		}
	}
	return t
}

// times multiplies the operand last written in a pol rule.
func (t *text) times(factor int64) *text {
	if factor != 1 {
		t.number(factor).word("*")
	}
	return t
}

// sum adds the operands of a pol rule in pairs, then pairs of pairs and so on. The checker merges two lists for each
// addition, so adding them one by one would take it quadratic time.
type sum struct {
	*text
	operands uint
}

// pol starts a pol rule that adds up operands. Call add after writing each operand, and total after the last.
func (t *text) pol() *sum { return &sum{text: t.word("pol")} }

// add counts the operand just written, and writes a + for each pair of equally large partial sums that it completes.
func (s *sum) add() {
	s.operands++
	for range bits.TrailingZeros(s.operands) {
		s.word("+")
	}
}

// total adds up the partial sums that are left, so that one constraint remains on the checker's stack.
func (s *sum) total() *text {
	for range bits.OnesCount(s.operands) - 1 {
		s.word("+")
	}
	return s.text
}

// number is an integer variable, encoded in Boolean ones. Its value is the sum of the weights of its bits that are 1.
type number []bit

type bit struct {
	name   string
	weight int64
}

// upTo returns a variable that ranges from 0 to most. Its bits weigh 1, 2, 4 and so on, and the last weighs whatever is
// left: for most = 10 they weigh 1, 2, 4 and 3.
func upTo(name string, most int64) (n number) {
	if most == 1 {
		return number{{name, 1}}
	}
	for weight := int64(1); most > 0; weight *= 2 {
		n = append(n, bit{name + "_" + strconv.Itoa(len(n)), min(weight, most)})
		most -= weight
	}
	return n
}

// assign writes the literals that give a number its value.
func (t *text) assign(n number, value int64) {
	for k := len(n) - 1; k >= 0; k-- {
		if value >= n[k].weight {
			value -= n[k].weight
		} else {
			*t = append(*t, '~')
		}
		t.word(n[k].name)
	}
}

// textWriter is text with a destination. drain moves the text so far to a buffered writer, which keeps memory small. close
// drains and flushes, and returns the first error of any write.
type textWriter struct {
	text
	buffer *bufio.Writer
}

func newTextWriter(w io.Writer) *textWriter {
	return &textWriter{buffer: bufio.NewWriterSize(w, 1<<16)}
}

func (out *textWriter) drain() {
	out.buffer.Write(out.text)
	out.text = out.text[:0]
}

func (out *textWriter) close() error {
	out.drain()
	return out.buffer.Flush()
}
