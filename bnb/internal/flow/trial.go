package flow

type change struct {
	performer, pair int32
	units           int64
}

// trialReach is how many members a trial asks to hand over, so that it costs only its neighbourhood.
const trialReach = 30

// DropLoss estimates the weight of the units that would stay unassigned if member i left, with weight[j]
// for a unit of task j. It gives up once the loss is above limit. The assignment is left as it was,
// but Stuck and Exhausted are not valid until the next Fill.
func (n *Network) DropLoss(i int32, weight []float64, limit float64) (loss float64) {
	n.newRound()
	n.performerMark[i] = n.stuck
	n.inTrial, n.trial = true, n.trial[:0]
	n.doomed = append(n.doomed[:0], n.heldBy(i)...)
	for _, pair := range n.doomed {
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
	n.inTrial = false
	for k := len(n.trial) - 1; k >= 0; k-- {
		n.assign(n.trial[k].performer, n.trial[k].pair, -n.trial[k].units)
	}
	return loss
}
