package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func TestTheDashboardTakesAJobFromUploadToDownload(t *testing.T) {
	t.Parallel()
	const hostile = "<script>alert(1)</script>"
	b, c, downloads := openTab(t, 360, 740), newCluster(t, 1), t.TempDir()
	c.flags = []string{"--token=secret"}
	c.startAll()
	path := file(t, "<img src=x onerror=alert(2)>.json", strings.Replace(contentOf(t, example), "Priya", hostile, 1))
	if _, err := chromedp.CallBrowser(b.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: downloads}); err != nil {
		t.Fatal(err)
	}
	b.do(chromedp.Navigate("http://"+c.addresses[0]), chromedp.SendKeys("#sign-in input", "wrong"+kb.Enter))
	b.shows("#sign-in", "refused")
	b.looksRight("sign-in")
	b.enter("#sign-in input", "secret"+kb.Enter)
	b.shows("#jobs-note", "No jobs yet")
	b.do(chromedp.SendKeys("#new-job", kb.Enter))
	b.chooseInstance(file(t, "broken.json", "{"))
	b.shows("#upload .error", "line 1")
	b.chooseInstance(path)
	b.shows("#inspection", "can do")
	b.click("#upload .primary")
	b.shows("#job", "no worker is connected")
	b.hides(".downloads") // there is no plan yet
	b.do(chromedp.SendKeys("[data-action=pause]", kb.Enter))
	b.shows("#job .badge", "Paused")
	b.click("[data-action=resume]")
	b.shows("#job .badge", "Queued")
	c.start("worker")
	b.shows("#view", "Proved optimal: a team of 5")
	b.shows("#view table", hostile)
	b.shows("#job h1", "<img")
	b.hides("[data-download=geojson]")
	b.click("[data-download=json]")

	b.click("#new-job")
	b.chooseInstance(file(t, "clinics.csv", contentOf(t, clinics)))
	b.enter("[name=radius]", "4km")
	b.click("#upload summary")
	b.enter("[name=max_team]", "5"+kb.Enter)
	b.shows("#view", "90.06% of the work")
	b.shows("#job", "4,330")
	b.shows("#asked", "the most work with at most 5 members; radius 4km")
	b.looksRight("job-with-a-map")

	var saved []string
	eventually(t, "the result is saved", func() bool { saved, _ = filepath.Glob(downloads + "/*-team.json"); return len(saved) == 1 })
	if muster(t, "check", path, saved[0]); b.dialogs.Load() != 0 {
		t.Errorf("%d scripts ran", b.dialogs.Load())
	}
}

func TestTheFormSaysWhatToDoInItsOwnWords(t *testing.T) {
	t.Parallel()
	b, c := openTab(t, 1280, 800), startCluster(t, 1)
	c.start("worker")
	path := file(t, "bids.csv", "name,a,b\nAda,maybe,1\nBen,1,0\n")
	b.do(chromedp.Navigate("http://" + c.addresses[0]))
	b.click("#new-job")
	b.chooseInstance(path)
	b.shows("#upload .error", "with “Accept” VALUE")
	b.await(`$("[name=accept]").checkVisibility() && !$("#upload .error").innerText.includes("--")`)
	b.await(`["#upload .error", "#upload .primary"].every((s) => { const box = $(s).getBoundingClientRect(); return $(s).contains(document.elementFromPoint(box.x + 9, box.bottom - 4)) })`)
	b.looksRight("form-refused")

	later := time.Now().Add(time.Minute)
	if err := os.WriteFile(path, []byte(withUnusedCost), 0o600); err != nil || os.Chtimes(path, later, later) != nil {
		t.Fatal(err)
	}
	b.click("#upload .primary")
	b.shows("#upload .error", `"bids.csv" has changed since it was chosen`)
	b.chooseInstance(path)
	b.shows("#inspection", "To change that, give “Columns” cost=Palkka")

	b.click("#upload summary")
	b.enter("[name=max_team]", "2")
	b.click("#upload summary")
	b.shows("#upload summary", "Most members 2")
	b.click("#upload [data-close]")
	b.await(`$("[name=max_team]").value === "" && !$("#upload summary").textContent.includes("2")`)

	b.click("#new-job")
	b.chooseInstance(path)
	b.shows("#inspection", "Assumed")
	b.looksRight("form")
	b.click("#upload .primary")
	b.shows("#view .assumed", "“Columns” cost=Palkka")
	b.shows("#asked", "the smallest team for all the work")
}

func TestTheListAndAJobsPageSayWhatWasAskedAndFound(t *testing.T) {
	t.Parallel()
	b, c := openTab(t, 1280, 800), startCluster(t, 1)
	c.start("worker", "--threads=1")
	const priced = `{"tasks":[{"name":"a","lat":1,"lon":2},{"name":"b","lat":1,"lon":3}],
		"performers":[{"name":"A","cost":300,"tasks":["a"]},{"name":"B","cost":440,"tasks":["b"],"required":true},{"name":"C","tasks":["a"]}]}`
	const short = "name,tasks,capacity\nA,0;1;2;3;4;5;6;7;8;9;10;11;12;13;14;15;16;17;18;19,3\n"
	submit := func(name, content string, flags ...string) string {
		job := c.run(append([]string{"submit", file(t, name, content)}, flags...)...)
		eventually(t, "the job has ended", func() bool { return c.status(job).Ended() })
		return job
	}
	infeasible, undone := submit("north.csv", short), submit("south.csv", short, "--allow-unassigned")
	withCosts := submit("ward-007.json", priced, "--exclude=C", "--time-limit=90s")
	stopped := submit("hard.json", contentOf(t, generate(t, "--performers 400 --tasks 1000 --density 0.03")), "--time-limit=1s")
	for text, parts := range map[string][]string{
		c.run("jobs"): {"2, cost 740", "17 units undone"}, c.run("result", undone): {"possible, but 17 of the 20 units of work cannot be done by any team"},
		c.run("status", withCosts): {"the cheapest team for all the work; exclude C", "2, cost 740", "Submitted", "1m30s"},
	} {
		if slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(text, part) }) {
			t.Errorf("want %q in %s", parts, text)
		}
	}

	b.do(chromedp.Navigate("http://" + c.addresses[0] + "/#0123"))
	b.shows("#missing", "There is no job 0123")
	b.shows("#jobs", "Team 2 · Cost 740")
	b.shows("#jobs", "17 units undone")
	b.await(`["proved", "work undone", "infeasible", "stopped short"].every((group) => $("[data-count='" + group + "']").innerText === "1")`)
	b.looksRight("overview")
	for filter, want := range map[string]string{"ward-007 ": withCosts, "north infeasible": infeasible, "proved": withCosts, undone[:8]: undone, infeasible[3:7]: ""} {
		b.enter("#filter", filter)
		b.await(`[...$("#jobs").children].map((row) => row.dataset.key).join() === ` + quoted(want))
	}
	b.enter("#filter", " ")
	open := func(job string) { b.click(`[href="#` + job + `"]`); b.shows("#asked", job) }

	open(undone)
	b.shows("#job .badge", "Work undone")
	b.shows("#view .verdict.undone", "17 of the 20 units")
	b.looksRight("job-with-work-undone")
	open(withCosts)
	b.shows("#asked", "1 m 30 s")
	b.shows("[data-download=geojson]", "GeoJSON")
	open(infeasible)
	b.shows("#view .advice", "use “Do as much as possible”")
	b.click("#view summary")
	b.shows("#view .folded", "18 and 19")
	b.looksRight("job-infeasible")
	open(stopped)
	b.await(`$("#view .verdict")?.innerText.includes("(gap " + $("[data-field=gap]").innerText + ")")`)
	b.click("[data-action=resume]")
	b.shows("#resume", "That limit no longer applies")
	b.looksRight("resume")
	b.enter("#resume input", "1h"+kb.Enter)
	eventually(t, "the job has its new limit", func() bool { return c.status(stopped).TimeLimit > 3600 })
	b.shows("#job .badge", "Running")
	b.looksRight("job-running")
}

func TestOpeningAJobKeepsOnesPlaceInTheList(t *testing.T) {
	t.Parallel()
	b, c, folder := openTab(t, 1280, 800), startCluster(t, 1), t.TempDir()
	for k := range 30 {
		if err := os.WriteFile(filepath.Join(folder, fmt.Sprint(k, ".csv")), []byte("name,a\nA,1\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	oldest := `[href="#` + strings.Fields(c.run("submit", folder))[0] + `"]`
	isInView := fmt.Sprintf("Math.abs($(%s).getBoundingClientRect().top - innerHeight / 2) < innerHeight / 2", quoted(oldest))
	b.do(chromedp.Navigate("http://" + c.addresses[0]))
	b.click(oldest)
	b.shows("#job h1", "0.csv")
	b.await(isInView)

	b.do(chromedp.EmulateViewport(390, 844))
	b.click(".back")
	b.await(`$("#overview").checkVisibility() && $("#workers-note").getBoundingClientRect().top < $("#filter").getBoundingClientRect().top`)
	b.click(oldest)
	b.click(".back")
	b.await(isInView)
}

func TestTheDashboardWorksOverTLSThroughAFollowerAndAnOutage(t *testing.T) {
	t.Parallel()
	b, c, dir := openTab(t, 1280, 800), newCluster(t, 3), t.TempDir()
	muster(t, "certs", "--dir", dir)
	c.flags = []string{"--tls-ca", filepath.Join(dir, "ca.crt"), "--token=secret"}
	c.own = append(c.own, "--tls-cert", filepath.Join(dir, "localhost.crt"), "--tls-key", filepath.Join(dir, "localhost.key"))
	leader := c.startAll().leader()
	follower := (leader + 1) % 3
	signIn := func(role string) {
		b.shows("#sign-in", "Token")
		b.enter("#sign-in input", strings.TrimSpace(muster(t, "token", "--token=secret", "--role="+role))+kb.Enter)
	}
	job := c.run("submit", example)
	b.do(chromedp.Navigate("https://" + c.addresses[follower] + "/#" + job))
	signIn("worker")
	b.shows("#sign-in", "a worker's token, which cannot see jobs")
	signIn("read")
	b.shows("#job .badge", "Queued")
	b.hides("#new-job, [data-action]")
	b.do(chromedp.Click("#sign-out"), chromedp.WaitVisible("#sign-in input"))
	signIn("submit")
	b.shows("[data-action=pause]", "Pause")

	c.coordinators[leader].kill()
	eventually(t, "there is a new leader", func() bool { return !slices.Contains([]int{-1, leader}, c.leader()) })
	b.shows("#health", "2/3 up")
	b.click("[data-action=pause]")
	b.shows("#job .badge", "Paused")

	c.coordinators[follower].kill()
	b.shows("#health", "No answer")
	b.click("[data-action=resume]")
	b.shows("#problem", "on-call.json is not known to be resumed")
	c.startCoordinator(follower)
	b.shows("#problem", "The cluster answers again, but on-call.json was not resumed")
	b.click("[data-action=resume]")
	b.shows("#job .badge", "Queued")
	b.hides("#problem")
}

func TestAReportCanBeReadOnAPhone(t *testing.T) {
	t.Parallel()
	b, dir := openTab(t, 390, 844), t.TempDir()
	report, curve := filepath.Join(dir, "report.html"), filepath.Join(dir, "curve.html")
	muster(t, "solve", clinics, "--radius=4km", "--max-team=5", "-o", report)
	muster(t, "curve", clinics, "--radius=4km", "-o", curve)
	for path, label := range map[string]string{report: "Load", curve: "Size"} {
		b.do(chromedp.Navigate("file://" + path))
		b.await(`((heights) => heights.length > 3 && Math.min(...heights) >= 10)(
			[...document.querySelectorAll("svg text")].filter((e) => e.checkVisibility()).map((e) => e.getBoundingClientRect().height))`)
		b.await(`getComputedStyle($("tbody td"), "::before").content.includes(` + quoted(label) + `)`)
		b.looksRight(strings.TrimSuffix(filepath.Base(path), ".html"))
	}
}
