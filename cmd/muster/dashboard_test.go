package main

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

func openBrowser(t *testing.T) context.Context {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("needs chromium")
	}
	// No name resolves, so the browser can reach nothing but the test's own loopback address.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.NoSandbox, chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-proxy-server", true))
	ctx, timeout := context.WithTimeout(context.Background(), 2*time.Minute)
	ctx, stop := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); stop(); timeout() })
	return ctx
}

func TestTheDashboardTakesAJobFromUploadToDownload(t *testing.T) {
	const hostile = "<script>alert(1)</script>"
	ctx, c, downloads := openBrowser(t), newCluster(t, 1), t.TempDir()
	c.flags = []string{"--token=secret"}
	c.startAll()
	crew, _ := os.ReadFile(example)
	path := file(t, "<img src=x onerror=alert(2)>.json", strings.Replace(string(crew), "Priya", hostile, 1))
	var alerts atomic.Int64
	err := chromedp.Listen(ctx, func(event any) {
		if _, opened := event.(*page.EventJavascriptDialogOpening); opened {
			alerts.Add(1)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	if _, err := chromedp.CallBrowser(ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{Behavior: "allow", DownloadPath: downloads}); err != nil {
		t.Fatal(err)
	}
	type step = chromedp.Action[chromedp.Void]
	shows := func(selector, text string) step {
		return chromedp.PollFunction[chromedp.Void](`(selector, text) => document.querySelector(selector)?.innerText.includes(text)`,
			chromedp.WithPollingArgs(selector, text), chromedp.WithPollingInterval(50*time.Millisecond), chromedp.WithPollingTimeout(time.Minute))
	}
	for k, step := range []step{
		chromedp.EmulateViewport(360, 740),
		chromedp.Navigate("http://" + c.addresses[0]),
		chromedp.SendKeys("#sign-in input", "wrong"+kb.Enter), shows("#sign-in", "refused"),
		chromedp.SendKeys("#sign-in input", "secret"+kb.Enter), shows("#jobs-note", "No jobs yet"),
		chromedp.SendKeys("#new-job", kb.Enter),
		chromedp.SetUploadFiles("[name=instance]", []string{file(t, "broken.json", "{")}), shows("#upload .error", "line 1"),
		chromedp.SetUploadFiles("[name=instance]", []string{path}), shows("#inspection", "Read as"), shows("#inspection", "can do"),
		chromedp.Click("#upload .primary"), shows("#job", "no worker is connected"),
		chromedp.SendKeys("[data-action=pause]", kb.Enter), shows("#job .badge", "Paused"),
		chromedp.Click("[data-action=resume]"), shows("#job .badge", "Queued"),
		chromedp.Func(func(context.Context, *chromedp.Target) error { c.start("worker"); return nil }),
		shows("#view", "Proved optimal: a team of 5"), shows("#view table", hostile), shows("#job h1", "<img"),
		chromedp.Click("[data-download=json]"),
		chromedp.Click("#new-job"), chromedp.SetUploadFiles("[name=instance]", []string{file(t, "clinics.csv", contentOf(t, clinics))}),
		chromedp.SendKeys("[name=radius]", "4km"), chromedp.Click("#upload summary"), chromedp.SendKeys("[name=max_team]", "5"+kb.Enter),
		shows("#view", "90.06% of the work"), shows("#job", "4,330"),
	} {
		if err := chromedp.Do(ctx, step); err != nil {
			t.Fatalf("step %d: %v", k, err)
		}
	}
	overflow, err := chromedp.Run(ctx, chromedp.Evaluate[int](`document.documentElement.scrollWidth - 360`))
	var saved []string
	eventually(t, "the result is saved", func() bool { saved, _ = filepath.Glob(downloads + "/*-team.json"); return len(saved) == 1 })
	if muster(t, "check", path, saved[0]); err != nil || alerts.Load() != 0 || overflow > 0 {
		t.Errorf("%d scripts ran, and the page is %d pixels too wide for a phone", alerts.Load(), overflow)
	}
}
