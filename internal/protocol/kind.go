package protocol

// Kind is the kind of work that a grant asks for.
//
// No message carries the kind: Grant.Kind derives it from the fields that every release sends. To add a kind, give Grant the
// field that marks it, and add a case to Grant.Kind and to the worker's switch. An older worker ignores the new field, so it
// will take the grant for one of the kinds below.
type Kind int

// The kinds of work.
const (
	Idle          Kind = iota // there is no job: wait until called, or until it is time to sync again
	Prepare                   // presolve the job, after a first turn for its greedy team if it is huge
	PrepareSecond             // presolve the job for its second search, from the outcome in Grant.First
	SearchSubtree             // search the leased subtrees
	FindTeams                 // look for better teams in the part of Grant.Subtree, without a lease
)

// Kind returns the kind of work that the grant asks for. Abridging a grant does not change its kind.
func (g Grant) Kind() Kind {
	presolved := g.Presolved != nil || g.AsBefore
	switch {
	case g.Job == "":
		return Idle
	case !presolved && g.First != nil:
		return PrepareSecond
	case !presolved:
		return Prepare
	case g.Lease.Fence != 0:
		return SearchSubtree
	}
	return FindTeams
}

// Searches reports whether the work is done on a presolved job. Only such work can be shared among a worker's threads.
func (k Kind) Searches() bool { return k == SearchSubtree || k == FindTeams }
