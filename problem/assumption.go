package problem

// Assumption is a choice made in reading an instance, where another reading would change the answer. A proof holds only for the
// instance as it was read, so a result repeats its instance's assumptions.
type Assumption struct {
	Text   string `json:"text"`             // what was assumed, in whole sentences
	Remedy string `json:"remedy,omitempty"` // the flags that choose the other reading; empty if only a change to the file can
}

// String returns the text, followed by the remedy if there is one.
func (a Assumption) String() string {
	if a.Remedy == "" {
		return a.Text
	}
	return a.Text + " To change that, give " + a.Remedy
}
