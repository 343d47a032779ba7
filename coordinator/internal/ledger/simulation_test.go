package ledger

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/muster/muster/bnb"
	"github.com/muster/muster/bnb/paper"
	"github.com/muster/muster/internal/bridge"
	"github.com/muster/muster/internal/jobstore"
	"github.com/muster/muster/internal/oracle"
	"github.com/muster/muster/internal/protocol"
	"github.com/muster/muster/internal/tree"
	"github.com/muster/muster/problem"
)

var (
	schedules = flag.Int("schedules", 150, "seeded schedules to simulate")
	firstSeed = flag.Uint64("seed", 0, "seed of the first schedule; with -schedules 1 it replays a failure")
)

func TestSimulation(t *testing.T) {
	var total counts
	for seed := *firstSeed; seed < *firstSeed+uint64(*schedules); seed++ {
		if err := simulate(seed, false, &total); err != nil {
			t.Fatalf("%v\nreplay it with -run 'TestSimulation$' -seed %d -schedules 1", err, seed)
		}
	}
	t.Logf("%+v", total)
	if *schedules > 100 && min(total.stale, total.splits, total.crashes, total.elections, 10*total.restarts, total.lent, 2*total.gains, total.batches) < *schedules {
		t.Errorf("the schedules are too tame: %+v", total)
	}
}

func TestSimulationCatchesAMissingFence(t *testing.T) {
	for seed := range uint64(50) {
		if err := simulate(seed, true, &counts{}); err != nil {
			if again := simulate(seed, true, &counts{}); again == nil || again.Error() != err.Error() {
				t.Errorf("%v, but on replay %v", err, again)
			}
			t.Logf("seed %d: %v", seed, err)
			return
		}
	}
	t.Error("the planted bug was not caught")
}

const mostThreads = 3 // of a holder

type counts struct{ commands, stale, splits, crashes, elections, restarts, lent, gains, batches int }

// world is a cluster whose every choice comes from one seed. The ledger and the searches are the real ones.
type world struct {
	*counts
	rng      *rand.Rand
	unfenced bool // the planted bug: a report is taken for its holder's present lease, whichever it names

	ledger   *Ledger
	snapshot []byte   // what a new leader starts from,
	log      [][]byte // and then replays
	jobs     map[string]*simulatedJob
	holders  []*simulatedHolder
	dealer   tree.Dealer[protocol.Holder] // the leader's, and lost with it
	inFlight []func() error               // messages, delivered in any order
}

type simulatedJob struct {
	*bnb.Job
	in        *problem.Instance
	settings  bnb.Settings
	presolved *bnb.Presolved
	stored    protocol.Blob
	leaders   jobstore.PresolvedCache
	audit     *audit
}

type simulatedHolder struct {
	asking  *protocol.Sync // repeated until it is answered
	threads map[string]*simulatedThreads
	pool    *tree.Pool
	held    []*tree.Subtree // by thread
	next    protocol.Lease  // that goes on with the pool
}

// simulatedThreads are a holder's own copy of a presolved job, and the searchers of its pool.
type simulatedThreads struct {
	jobstore.PresolvedCache
	searchers []*bnb.Searcher
	recorded  tree.Follower
}

func simulate(seed uint64, unfenced bool, total *counts) error {
	w := &world{counts: total, rng: rand.New(rand.NewPCG(seed, 0)), unfenced: unfenced, ledger: New(), jobs: map[string]*simulatedJob{}}
	var err error
	for k := range 1 + w.rng.IntN(3) {
		err = errors.Join(err, w.submit(fmt.Sprint("job", k)))
	}
	for range 2 + w.rng.IntN(3) {
		w.holders = append(w.holders, w.newHolder())
	}
	for step := 0; err == nil && slices.ContainsFunc(w.ledger.Jobs, func(j *Job) bool { return j.State != Done }); step++ {
		if err = w.step(step < 20_000); step > 200_000 {
			return errors.New("the jobs do not end")
		}
	}
	for _, job := range w.ledger.Jobs {
		if err == nil {
			err = w.jobs[job.ID].compare(w, job)
		}
	}
	return err
}

func (w *world) submit(id string) (err error) {
	job := &simulatedJob{}
	if err := job.settings.Off.Add("small-parts", "local-search", "rounding", "zero-half-cuts", "strong-branching", "gomory-cuts", "restraint", "probing", "regions", "kernels", "windows", "interchange"); err != nil {
		return err
	}
	if job.in = oracle.Knotty().Example(w.rng.Int()); w.rng.IntN(2) == 0 {
		job.in = oracle.Plain(mostPerformers, 30).Filter(func(in *problem.Instance) bool { return len(in.Tasks) > 10 }).Example(w.rng.Int())
		job.settings.Method = paper.Options{}.Engine()
	}
	job.in.Performers = job.in.Performers[:min(len(job.in.Performers), mostPerformers)]
	if job.Job, err = bnb.NewJob(job.in); err != nil {
		return err
	}
	job.presolved, err = job.Prepare(context.Background(), job.settings)
	if err == nil {
		job.stored, err = protocol.Put(w, job.presolved.Encode)
	}
	job.audit, w.jobs[id] = &audit{}, job
	return errors.Join(err, w.commit(Command{Submit: &Submit{ID: id, Priority: w.rng.IntN(2)}}))
}

func (j *simulatedJob) compare(w *world, stored *Job) error {
	presolved, err := j.leaders.Load(w, stored.Presolved, stored.Restarts, j.settings)
	if err != nil {
		return err
	}
	w.restarts += len(stored.Restarts)
	result, err := j.Answer(context.Background(), bnb.Outcome{Plan: presolved, Teams: stored.Book.Teams(), Summary: stored.Book.Summary(), Reason: stored.Reason})
	if err != nil {
		return err
	}
	if optimum, feasible := oracle.Optimum(j.in); feasible && (result.Status != problem.Optimal || *result.Objective != optimum) {
		return fmt.Errorf("%s ended %s with the bound %v, and brute force finds %v", stored.ID, result.Status, result.LowerBound, optimum)
	}
	return problem.Check(j.in, result)
}

func (w *world) newHolder() *simulatedHolder {
	return &simulatedHolder{asking: &protocol.Sync{Holder: protocol.Holder{Worker: fmt.Sprint(w.rng.Uint64())}}, threads: map[string]*simulatedThreads{}}
}

// step does one thing. Faults end in time, since a search that is cut short often enough never gets anywhere.
func (w *world) step(faulty bool) error {
	k, job := w.rng.IntN(len(w.holders)), w.ledger.Jobs[w.rng.IntN(len(w.ledger.Jobs))]
	switch h, dice := w.holders[k], w.rng.IntN(1000); {
	case dice < 250:
		w.ask(h)
	case dice < 275 && !faulty:
	case dice < 260: // a crash, and some time later its expiry
		worker := h.asking.Holder.Worker
		h.asking, w.holders[k] = nil, w.newHolder()
		w.crashes++
		w.inFlight = append(w.inFlight, func() error {
			w.dealer.DropAll(func(h protocol.Holder) bool { return h.Worker == worker })
			return w.commit(Command{Release: &Release{worker, true}})
		})
	case dice < 275: // the expiry of any holder, dead or only slow
		if len(job.Holds) > 0 {
			return w.commit(Command{Release: &Release{job.Holds[w.rng.IntN(len(job.Holds))].Holder.Worker, true}})
		}
	case dice < 285:
		return w.elect()
	case dice < 288:
		return w.commit(Command{Control: &Control{Job: job.ID, Action: Pause}})
	case dice < 310:
		return w.commit(Command{Control: &Control{Job: job.ID, Action: Resume}})
	case len(w.inFlight) > 0:
		return w.deliver()
	}
	return nil
}

// deliver takes any message in flight. Some are lost, and some stay to come again.
func (w *world) deliver() error {
	k, dice := w.rng.IntN(len(w.inFlight)), w.rng.IntN(10)
	message := w.inFlight[k]
	if dice > 1 {
		w.inFlight = slices.Delete(w.inFlight, k, k+1)
	}
	if dice == 9 {
		return nil
	}
	return message()
}

func (w *world) ask(h *simulatedHolder) {
	request := h.asking
	w.inFlight = append(w.inFlight, func() error {
		command := &Sync{Sync: *request, Threads: len(w.holders)}
		if job := w.jobs[request.Job]; request.Presolved != nil {
			command.Book, command.Infeasible = job.presolved.Book(), job.presolved.Infeasible()
		}
		if request.Restart != nil {
			if err := w.addRestart(command); err != nil {
				return err
			}
		}
		if request.Prices != nil {
			if err := w.addRound(command); err != nil {
				return err
			}
		}
		if held, lease := w.ledger.heldBy(request.Holder); lease != request.Lease && request.Lease.Fence != 0 {
			if w.stale++; w.unfenced && held != nil {
				command.Lease = lease
			}
		}
		err := w.commit(Command{Sync: command})
		grant := w.ledger.Grant(request.Holder, len(w.holders))
		for k := 0; k < mostThreads && grant.Kind() == protocol.SearchSubtree; k++ {
			part := &w.ledger.Job(grant.Job).Book.Parts[grant.Subtree.Part]
			grant.Orders = append(grant.Orders, w.dealer.Orders(protocol.Holder{Worker: request.Holder.Worker, Thread: k}, part))
		}
		w.inFlight = append(w.inFlight, func() error {
			if h.asking != request {
				return nil
			}
			return w.follow(h, grant)
		})
		return err
	})
}

// addRestart is the leader's verification of a proposal.
func (w *world) addRestart(command *Sync) error {
	job := w.ledger.Job(command.Job)
	presolved, loadErr := w.jobs[job.ID].leaders.Load(w, job.Presolved, job.Restarts, bnb.Settings{})
	restart, err := jobstore.LoadRestart(w, command.Restart)
	if err := errors.Join(loadErr, err); err != nil {
		return err
	}
	command.Report.Restart, err = presolved.Entry(restart, len(job.Book.Parts))
	return err
}

// leadersPart returns the leader's own copy of a part.
func (w *world) leadersPart(id string, part int) (bridge.Part, error) {
	job := w.ledger.Job(id)
	presolved, err := w.jobs[id].leaders.Load(w, job.Presolved, job.Restarts, bnb.Settings{})
	if err != nil {
		return nil, err
	}
	return bridge.PartOf(presolved, part), nil
}

// addRound is the leader's verification of proposed prices.
func (w *world) addRound(command *Sync) error {
	part, loadErr := w.leadersPart(command.Job, command.Report.Team.Part)
	prices, err := protocol.Open(w, command.Prices)
	if err := errors.Join(loadErr, err); err != nil {
		return err
	}
	command.Report.Round, err = part.RoundOf(prices)
	return err
}

// takeGain is the leader, who adds a move to its own team. The change that it then records may be overtaken by any other command,
// and is broadcast if the ledger takes it.
func (w *world) takeGain(id string, number int, move tree.Move) error {
	recorded, searched := w.ledger.Job(id).Best(0, number)
	part, err := w.leadersPart(id, number)
	if !searched || err != nil {
		return err
	}
	part.Merge(recorded)
	if part.Apply(move); part.Best().Cost >= recorded.Cost {
		return nil
	}
	best := part.Best()
	change := tree.Change{Part: number, From: recorded.Cost, Cost: best.Cost, Move: recorded.MoveTo(best)} // a small team would go whole
	w.inFlight = append(w.inFlight, func() error {
		before, _ := w.ledger.Job(id).Best(0, number)
		err := w.commit(Command{Team: &protocol.TeamNews{Job: id, Change: &change}})
		if after := w.ledger.Job(id).Book.Parts[number].Best; after.Cost >= before.Cost {
			return err
		} else if !slices.Equal(after.Bits, best.Bits) {
			return fmt.Errorf("the leader verified %+v, and the ledger recorded %+v", best, after)
		}
		w.gains++
		for _, h := range w.holders {
			w.inFlight = append(w.inFlight, func() error { h.threads[id].hear(change); return nil })
		}
		return err
	})
	return nil
}

// hear follows a change of the recorded team. The threads may be nil.
func (s *simulatedThreads) hear(change tree.Change) {
	if s == nil {
		return
	}
	if team, advanced := s.recorded.Hear(change); advanced {
		s.Loaded().Offer(team)
	}
}

// follow is a worker's thread, with a few steps of search for a turn.
func (w *world) follow(h *simulatedHolder, grant protocol.Grant) error {
	h.asking = &protocol.Sync{Holder: h.asking.Holder, Job: grant.Job, Lease: grant.Lease, Leaving: w.rng.IntN(30) == 0}
	job := w.jobs[grant.Job]
	if grant.Kind() == protocol.Prepare {
		h.asking.Presolved = job.stored
	}
	if grant.Kind() != protocol.SearchSubtree {
		return nil
	}
	if h.threads[grant.Job] == nil {
		h.threads[grant.Job] = &simulatedThreads{}
	}
	thread := h.threads[grant.Job]
	presolved, err := thread.Load(w, grant.Presolved, grant.Restarts, job.settings)
	if err != nil {
		return err
	}
	if part := bridge.PartOf(presolved, grant.Subtree.Part); part.PricesID() != grant.Orders[0].Round {
		prices, err := protocol.Open(w, grant.Prices)
		if err != nil || part.LoadPrices(prices) != nil {
			return fmt.Errorf("the prices of %+v cannot be loaded", grant)
		}
	}
	if thread.hear(tree.Team{}.ChangeTo(grant.Team)); thread.searchers == nil {
		for range 1 + w.rng.IntN(mostThreads) {
			thread.searchers = append(thread.searchers, presolved.NewSearcher(w.rng.Uint64()))
		}
	}
	searcher := w.turn(h, grant, thread.searchers)
	if best, found := searcher.Found(); found {
		recorded, _ := thread.recorded.Team(best.Part)
		w.inFlight = append(w.inFlight, func() error { return w.takeGain(grant.Job, best.Part, recorded.MoveTo(best)) })
	}
	if encode := bridge.Proposal(searcher); encode != nil {
		if h.asking.Prices, err = protocol.Put(w, encode); err != nil {
			return err
		}
	}
	if restart := searcher.Restart(); restart != nil {
		h.asking.Restart, err = protocol.Put(w, restart.Encode)
	}
	return err
}

// turn lets a holder's searchers share its lease for a few slices, and returns the first.
func (w *world) turn(h *simulatedHolder, grant protocol.Grant, searchers []*bnb.Searcher) *bnb.Searcher {
	if grant.Lease == h.next {
		h.pool.Resume(grant.Subtree)
	} else {
		h.pool, h.held = tree.NewPool(len(searchers), append([]tree.Subtree{grant.Subtree}, grant.Lent...)...), make([]*tree.Subtree, len(searchers))
	}
	if h.held[0] = h.pool.Own(); w.rng.IntN(4) == 0 {
		h.pool.Want()
	}
	for slice := w.rng.IntN(3 * len(searchers)); slice >= 0; slice-- {
		k := slice % len(searchers)
		if h.held[k] != nil {
			searchers[k].Take(*h.held[k])
		} else {
			searchers[k].Roam(grant.Subtree.Part)
		}
		bridge.Direct(searchers[k], grant.Orders[k])
		if searchers[k].Lead(grant.Leads && k == 0, grant.Floor); h.held[k] != nil || grant.Orders[k].Batch.Round != 0 {
			searchers[k].Run(1 + w.rng.Int64N(6000))
		}
		report := searchers[k].Report()
		w.jobs[grant.Job].audit.searched(h.held[k], report)
		if h.held[k] = h.pool.Trade(k, report); k > 0 && w.rng.IntN(10) == 0 {
			h.pool.Leave(k)
			h.held[k] = nil
		}
	}
	h.asking.Report, h.next = new(h.pool.Report()), protocol.Lease{Fence: grant.Lease.Fence, Turn: grant.Lease.Turn + 1}
	w.lent, w.batches = w.lent+len(h.asking.Report.Lent), w.batches+len(h.asking.Report.Batches)
	return searchers[0]
}

func (*world) Size() int { return protocol.LargestChunk }

func (w *world) Put(chunk []byte) error { return w.commit(Command{Chunk: chunk}) }

func (w *world) Get(hash protocol.Hash) ([]byte, error) { return w.ledger.Chunk(hash), nil }

func (w *world) commit(c Command) error {
	c.Version, c.Passed = Version, time.Duration(w.rng.Int64N(int64(time.Second)))
	entry, _ := c.Encode()
	stored, err := Decode(entry)
	w.ledger.Apply(stored)
	w.log = append(w.log, entry)
	w.commands++
	holders := map[protocol.Holder]bool{}
	for _, job := range w.ledger.Jobs {
		for _, h := range job.Holds {
			if holders[h.Holder] || !job.Active() {
				return fmt.Errorf("%s has the stray hold %v", job.ID, h)
			}
			holders[h.Holder] = true
		}
		w.splits += min(1, len(job.Holds)/2)
		err = errors.Join(err, w.jobs[job.ID].audit.check(job))
	}
	return err
}

// elect hands over to a replica, which must arrive at the same state from a snapshot and the log.
func (w *world) elect() (err error) {
	w.elections++
	next := New()
	if w.snapshot != nil {
		if next, err = Read(bytes.NewReader(w.snapshot)); err != nil {
			return err
		}
	}
	for _, entry := range w.log {
		command, _ := Decode(entry)
		next.Apply(command)
	}
	if w.snapshot, w.log = written(next), nil; !bytes.Equal(w.snapshot, written(w.ledger)) {
		return errors.New("the replicas differ")
	}
	w.ledger, w.dealer = next, tree.Dealer[protocol.Holder]{}
	return nil
}

func written(l *Ledger) []byte {
	var out bytes.Buffer
	snapshot, _ := l.Snapshot()
	_ = snapshot.Write(&out)
	return out.Bytes()
}
