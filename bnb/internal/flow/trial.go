package flow

type change struct {
	performer, pair int32
	units           int64
}

// trialReach is how many members each search of DropLoss may expand. It keeps the estimate's cost independent of the team's size.
const trialReach = 30

// DropLoss estimates the weight of the units that would stay unassigned if member i left, with weight[j]
// for a unit of task j. It gives up once the loss is above limit. The assignment is left as it was,
// but Stuck and Exhausted are not valid until the next Fill.
func (n *Network) DropLoss(i int32, weight []float64, limit float64) (loss float64) {
	n.beginTrial(i, trialReach)
	for _, pair := range n.trialPairs {
		j := n.Tasks.Items[pair]
		before := n.missing[j]
		n.assign(i, pair, -n.units[pair])
		for placed := true; placed && n.missing[j] > before; {
			placed = n.augment(j)
		}
		if loss += weight[j] * float64(n.missing[j]-before); loss > limit {
			break
		}
	}
	n.undoTrial()
	return loss
}

// beginTrial starts to record changes to the assignment, so that undoTrial can take them back. During the trial no augmenting
// path passes through member i, and each breadth-first search expands at most reach members.
func (n *Network) beginTrial(i int32, reach int) {
	n.newRound()
	n.performerMark[i] = n.stuck
	n.inTrial, n.reach, n.trial = true, reach, n.trial[:0]
	n.trialPairs = append(n.trialPairs[:0], n.heldBy(i)...)
}

func (n *Network) undoTrial() {
	n.inTrial = false
	for k := len(n.trial) - 1; k >= 0; k-- {
		n.assign(n.trial[k].performer, n.trial[k].pair, -n.trial[k].units)
	}
}

func (n *Network) keepTrial() {
	n.inTrial = false
	for _, pair := range n.trialPairs {
		n.markShort(n.Tasks.Items[pair])
	}
}
