package localsearch

// coverMoves implements moves for a model in which no capacity can bind, so that counting each task's members replaces the flow.
//
// For a member, score is the weight of the tasks that would be short without it. For an outsider, it is the weight of the short
// tasks that it can do.
type coverMoves struct {
	*teamState
	surplus  []int32 // by task: members who can do it, less those needed
	score    []float64
	short    []int32
	shortAt  []int32 // by task: its index in short
	relieved []int32 // the members whose score the last add has lowered
}

// twoPerformerWeight is the initial weight of a task with only two performers, in a model whose tasks have over 2.5 on average.
// Such either-or tasks constrain the team most. Starting from the weight 1, the search would wander for long before it had
// learned to keep them covered.
const twoPerformerWeight = 300

func newCoverMoves(state *teamState) *coverMoves {
	c := &coverMoves{teamState: state, surplus: make([]int32, state.N()), score: make([]float64, state.M()), shortAt: make([]int32, state.N())}
	for j := range state.N() {
		c.surplus[j] = -int32(state.Copies(j))
		if len(state.Performers().Of(j)) == 2 && state.Pairs() > 5*int(state.N())/2 {
			c.weight[j] = twoPerformerWeight
		}
		c.becomeShort(j, nobody)
	}
	return c
}

func (c *coverMoves) work() int64     { return 0 }
func (c *coverMoves) undone() []int32 { return c.short }

func (c *coverMoves) add(i int32) {
	c.relieved = c.relieved[:0]
	for _, j := range c.Tasks.Of(i) {
		switch c.surplus[j]++; c.surplus[j] {
		case 0:
			last := c.short[len(c.short)-1]
			c.short[c.shortAt[j]], c.shortAt[last] = last, c.shortAt[j]
			c.short = c.short[:len(c.short)-1]
			c.scoreOutsiders(j, i, -c.weight[j])
		case 1:
			c.scoreMembers(j, i, -c.weight[j])
		}
	}
	c.ownWork += 4 * int64(len(c.Tasks.Of(i)))
}

func (c *coverMoves) drop(i int32) {
	for _, j := range c.Tasks.Of(i) {
		switch c.surplus[j]--; c.surplus[j] {
		case -1:
			c.becomeShort(j, i)
		case 0:
			c.scoreMembers(j, i, c.weight[j])
		}
	}
	c.ownWork += 4 * int64(len(c.Tasks.Of(i)))
}

func (c *coverMoves) becomeShort(j, mover int32) {
	c.shortAt[j], c.short = int32(len(c.short)), append(c.short, j)
	c.scoreOutsiders(j, mover, c.weight[j])
}

// scoreOutsiders and scoreMembers add to the scores of task j's performers outside and inside the team. They skip the mover, who
// has just joined or left: its score does not change, since what it gains by joining is what it loses by leaving.
func (c *coverMoves) scoreOutsiders(j, mover int32, by float64) {
	performers := c.Performers().Of(j)
	for _, i := range performers {
		if !c.has[i] && i != mover {
			c.score[i] += by
		}
	}
	c.ownWork += 5 + 2*int64(len(performers))
}

func (c *coverMoves) scoreMembers(j, mover int32, by float64) {
	performers := c.Performers().Of(j)
	for _, i := range performers {
		if c.has[i] && i != mover {
			if c.score[i] += by; by < 0 {
				c.relieved = append(c.relieved, i)
			}
		}
	}
	c.ownWork += 5 + int64(len(performers))
}

func (c *coverMoves) raiseWeights() {
	for _, j := range c.short {
		c.weight[j]++
		for _, i := range c.Performers().Of(j) {
			c.score[i]++
		}
		c.ownWork += int64(len(c.Performers().Of(j)))
	}
}

func (c *coverMoves) pickAdd(j int32) int32 {
	best := choice{performer: nobody}
	tabu := c.now - 2 - c.rng.Int64N(3)
	for _, i := range c.Performers().Of(j) {
		score := c.score[i] * c.perCost[i]
		if c.movedAt[i] > tabu {
			score = 0
		}
		if !c.has[i] && c.beats(i, score, best) {
			best = choice{i, score}
		}
	}
	c.ownWork += 3 * int64(len(c.Performers().Of(j)))
	return best.performer
}

func (c *coverMoves) pickDrop(spared int32) int32 {
	best := choice{performer: nobody}
	candidates := c.dropCandidates(c.relieved)
	for _, i := range candidates {
		if score := -c.score[i] * c.perCost[i]; c.beats(i, score, best) && i != spared {
			best = choice{i, score}
		}
	}
	c.ownWork += 2 * int64(len(candidates))
	return best.performer
}
