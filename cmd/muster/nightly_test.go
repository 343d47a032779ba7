//go:build unix

package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	batch "k8s.io/api/batch/v1"

	"github.com/muster/muster/client"
	"github.com/muster/muster/cmd/muster/internal/exit"
	"github.com/muster/muster/problem"
)

// night is a cluster without workers, and a volume with the folder instances. Its clock is in UTC.
type night struct {
	*cluster
	volume, instances string
	deadline          time.Time
}

func newNight(t *testing.T) *night {
	n := &night{cluster: newCluster(t, 1), volume: t.TempDir(), deadline: time.Now().UTC().Add(time.Hour)}
	n.under = func(int) []string { return []string{"env", "TZ=UTC"} }
	n.instances = filepath.Join(n.volume, "instances")
	n.put("a.json", 1)
	n.put("b.json", 2)
	n.startAll()
	return n
}

// afterDeadline returns a night whose deadline has passed, and whose jobs the given function has submitted before it.
// The deadline is seconds away; if the machine is too slow for that, it tries again with a later one.
func afterDeadline(t *testing.T, evening func(*night)) *night {
	for margin := 2 * time.Second; ; margin *= 2 {
		n := newNight(t)
		n.deadline = time.Now().UTC().Add(margin).Truncate(time.Second)
		if evening(n); time.Now().Before(n.deadline) {
			eventually(t, "the deadline has ended every job", func() bool {
				return time.Now().After(n.deadline) && !slices.ContainsFunc(n.jobs(), client.Status.Active)
			})
			return n
		}
	}
}

func (n *night) put(name string, seed int) {
	n.write(name, muster(n.T, "gen", "--performers=12", "--tasks=10", "--density=0.5", fmt.Sprint("--seed=", seed)))
}

func (n *night) write(name, content string) {
	if os.MkdirAll(n.instances, 0o755) != nil || os.WriteFile(filepath.Join(n.instances, name), []byte(content), 0o600) != nil {
		n.Fatal("cannot write", name)
	}
}

func (n *night) jobs() []client.Status { return decode[[]client.Status](n.T, n.run("jobs", "--json")) }

func (n *night) until() string { return "--until=" + n.deadline.Format(time.TimeOnly) }

// submit returns the IDs that a submit of the folder prints, and what else it says.
func (n *night) submit(flags ...string) (ids []string, said string) {
	n.Helper()
	p := n.start(append([]string{"submit", n.instances, n.until()}, flags...)...)
	return strings.Fields(p.finish(n.T, 0)), p.stderr.String()
}

func (n *night) summary(folder string) string {
	content, _ := os.ReadFile(filepath.Join(n.volume, "results", folder, "summary.csv"))
	return string(content)
}

func (n *night) job() batch.JobSpec {
	return ofKind[batch.CronJob](plainManifest(n.T, "batch.yaml"))[0].Spec.JobTemplate.Spec
}

// pod starts a new pod of the CronJob's Job of the given name, with this night's volume and deadline.
func (n *night) pod(job string) *process {
	_, args := commandOf(n.job().Template.Spec.Containers[0], fmt.Sprint(job, "-", time.Now().UnixNano()), job)
	for k, arg := range args {
		args[k] = strings.Replace(arg, "/batch/", n.volume+"/", 1)
	}
	return n.start(append(args, n.until())...)
}

// isRetried waits for a pod's end, and reports whether Kubernetes would then start another.
func (n *night) isRetried(pod *process) bool {
	eventually(n.T, "the pod has ended", func() bool {
		select {
		case <-pod.done:
			return true
		default:
			return false
		}
	})
	status := int32(pod.ProcessState.ExitCode())
	return status != 0 && !slices.ContainsFunc(n.job().PodFailurePolicy.Rules, func(rule batch.PodFailurePolicyRule) bool {
		return rule.Action == batch.PodFailurePolicyActionFailJob && slices.Contains(rule.OnExitCodes.Values, status)
	})
}

func awaitJobs(t *testing.T, p *process, count int) *process {
	eventually(t, "the jobs are submitted", func() bool { return strings.Count(p.stderr.String(), " is job ") >= count })
	return p
}

func TestSIGTERMOnAWaitIsNoSuccess(t *testing.T) {
	c, path := startCluster(t, 1), generate(t, endless)
	c.start("worker", "--threads=1")
	job := c.run("submit", path)
	eventually(t, "the job has a team", func() bool { return c.status(job).Objective != nil })
	for _, args := range [][]string{{path}, {filepath.Dir(path)}, {path, "--alternatives=2"}} {
		for signal, status := range map[syscall.Signal]exit.Status{syscall.SIGTERM: exit.Terminated, syscall.SIGINT: 0} {
			if len(args) > 1 && signal == syscall.SIGINT {
				continue // the series may have no team yet
			}
			p := awaitJobs(t, c.start(append([]string{"submit", "--wait"}, args...)...), 1)
			_ = p.Process.Signal(signal)
			if out := p.finish(t, status); out == "" || !c.status(job).Active() {
				t.Errorf("%v on %v must print the best so far and leave the job running; got %q", signal, args, out)
			}
		}
	}
}

func TestADrainedBatchPodIsReplacedAndWritesTheFinalResults(t *testing.T) {
	n := newNight(t)
	first := awaitJobs(t, n.pod("monday"), 2)
	if _ = first.Process.Signal(syscall.SIGTERM); !n.isRetried(first) || first.ProcessState.ExitCode() != 143 {
		t.Fatalf("the drained pod ended with %v", first.ProcessState)
	}
	n.start("worker", "--threads=1")
	n.pod("monday").finish(t, 0)
	if summary := n.summary("monday"); strings.Count(summary, ",done,optimal,") != 2 || len(n.jobs()) != 2 {
		t.Errorf("got %d jobs and\n%s", len(n.jobs()), summary)
	}
	if n.pod("tuesday").finish(t, 0); len(n.jobs()) != 4 {
		t.Errorf("the next Job must get jobs of its own; there are %d", len(n.jobs()))
	}
}

func TestAnUnreadableFileIsFinalAndAnOutageIsRetried(t *testing.T) {
	n := newNight(t)
	n.write("broken.json", "{")
	n.start("worker", "--threads=1")
	if pod := n.pod("monday"); n.isRetried(pod) || pod.ProcessState.Success() {
		t.Errorf("with an unreadable file, the pod ended with %v", pod.ProcessState)
	}
	if summary := n.summary("monday"); !strings.Contains(summary, "\nbroken.json,,not submitted,") || strings.Count(summary, ",done,optimal,") != 2 {
		t.Errorf("got\n%s", summary)
	}
	n.start("submit", n.instances, "--wait").finish(t, exit.Error)
	if n.coordinators[0].kill(); !n.isRetried(n.pod("tuesday")) {
		t.Error("an outage must be retried")
	}
}

func TestABatchPodAfterTheDeadlineOnlyCollects(t *testing.T) {
	t.Parallel()
	n := afterDeadline(t, func(n *night) { awaitJobs(t, n.pod("monday"), 2).kill() })
	n.put("a.json", 3)
	n.put("c.json", 4)
	if n.isRetried(n.pod("monday")) || len(n.jobs()) != 2 {
		t.Errorf("got %+v", n.jobs())
	}
	if summary := n.summary("monday"); !strings.Contains(summary, "b.json,"+n.jobs()[1].ID+",done,") || strings.Count(summary, ",not submitted,") != 2 {
		t.Errorf("got\n%s", summary)
	}
	if awaitJobs(t, n.pod("tuesday"), 3); len(n.jobs()) != 5 {
		t.Errorf("the next Job must get jobs of its own; there are %d", len(n.jobs()))
	}
}

func TestARepeatAfterTheDeadlineCollects(t *testing.T) {
	t.Parallel()
	var evening, keyed []string
	n := afterDeadline(t, func(n *night) {
		evening, _ = n.submit()
		keyed, _ = n.submit("--key=monday")
	})
	dated := "--until=" + n.deadline.Format(time.RFC3339)
	for flag, want := range map[string][]string{n.until(): evening, dated: evening, "--key=monday": keyed} {
		if got, said := n.submit(flag); !slices.Equal(got, want) || !strings.Contains(said, "collects") {
			t.Errorf("%s: got %v, want %v; it said %s", flag, got, want, said)
		}
	}
	n.start("submit", n.instances, n.until(), "--wait", "-o", filepath.Join(n.volume, "results", "morning")).finish(t, exit.Unknown)
	if summary := n.summary("morning"); !strings.Contains(summary, evening[0]+",done,") || !strings.Contains(summary, evening[1]+",done,") {
		t.Errorf("got\n%s", summary)
	}
	n.start("submit", n.instances, dated, "--again").finish(t, exit.Usage)
	n.start("submit", n.instances, dated, "--seed=1").finish(t, exit.Usage)
	n.start("submit", example, dated).finish(t, exit.Usage)
	if len(n.jobs()) != 4 {
		t.Fatalf("collecting made jobs: %+v", n.jobs())
	}

	n.put("a.json", 3)
	if got, said := n.submit(); got[0] == evening[0] || got[1] != evening[1] || !strings.Contains(said, "1 file had no job to collect") {
		t.Errorf("with one file changed, got %v after %v; it said %s", got, evening, said)
	}
	anew, _ := n.submit("--again")
	if repeated, _ := n.submit(); len(n.jobs()) != 7 || !slices.Equal(repeated, anew) {
		t.Errorf("--again made %v, and a repeat found %v, of %d jobs", anew, repeated, len(n.jobs()))
	}
}

func TestARepeatCollectsTheNewestRun(t *testing.T) {
	t.Parallel()
	var newest []string
	n := afterDeadline(t, func(n *night) {
		n.submit()
		n.submit("--again")
		newest, _ = n.submit("--again")
	})
	n.run("resume", newest[0]) // which lifts its deadline
	if got, _ := n.submit(); !slices.Equal(got, newest) || len(n.jobs()) != 6 {
		t.Errorf("got %v, want %v, of %d jobs", got, newest, len(n.jobs()))
	}
}

func TestUpgradeCollectsLastNightsJobs(t *testing.T) {
	var evening []string
	n := afterDeadline(t, func(n *night) {
		evening = strings.Fields(launch(t, []string{"env", "TZ=UTC", earlierMuster(t)}, "submit", n.instances, n.until(), "--server", n.addresses[0]).finish(t, 0))
	})
	if got, _ := n.submit(); !slices.Equal(got, evening) {
		t.Errorf("got %v, want %v", got, evening)
	}
}

func TestALongerLimitPointsToResume(t *testing.T) {
	c, path := startCluster(t, 1), generate(t, endless)
	c.start("worker", "--threads=1")
	advice := func(flags ...string) string {
		p := c.start(append([]string{"submit", path}, flags...)...)
		c.run("delete", strings.TrimSpace(p.finish(t, 0)))
		return regexp.MustCompile(`muster resume .*`).FindString(p.stderr.String())
	}
	stopped := func(want problem.StopReason, flags ...string) string {
		job := c.run(append([]string{"submit", path}, flags...)...)
		eventually(t, "the job has stopped", func() bool { return c.status(job).StopReason == want })
		return "muster resume " + job
	}
	timed, near := stopped(problem.StopTimeLimit, "--time-limit=1s"), stopped(problem.StopGap, "--seed=1", "--gap=0.9")
	for flags, want := range map[string]string{
		"--time-limit=1m": timed + " --time-limit 59s", "--until=2999-01-31T06:00": timed + " --until 2999-01-31T06:00", "--seed=0": timed,
		"--seed=1 --gap=0.01": near, "--seed=2 --time-limit=1m": "", "--capacity=700 --time-limit=1m": "", "--again --time-limit=1m": "",
	} {
		if got := advice(strings.Fields(flags)...); got != want {
			t.Errorf("%s: got %q, want %q", flags, got, want)
		}
	}
	if c.run(strings.Fields(timed + " --time-limit 59s")[1:]...); !c.status(strings.Fields(timed)[2]).Active() {
		t.Error("the advice does not resume the job")
	}
}
