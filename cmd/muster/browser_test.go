package main

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"

	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/chromedp"
)

var screenshots = flag.String("screenshots", "", "a folder in which the browser tests save each screen, as on a phone and on a laptop")

// tab is a page in a real browser. Its methods fail the test if a step does.
type tab struct {
	*testing.T
	ctx           context.Context
	width, height int64
	dialogs       atomic.Int64 // that scripts have opened
}

func openTab(t *testing.T, width, height int64) *tab {
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("needs chromium")
	}
	// No name resolves, so the browser can reach nothing but the test's own loopback address. It does not know the test's own CA.
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.NoSandbox, chromedp.WSURLReadTimeout(time.Minute),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-proxy-server", true), chromedp.IgnoreCertErrors)
	ctx, timeout := context.WithTimeout(context.Background(), 4*time.Minute)
	ctx, stop := chromedp.NewExecAllocator(ctx, options...)
	ctx, closeTab := chromedp.NewContext(ctx)
	t.Cleanup(func() { closeTab(); stop(); timeout() })
	b := &tab{T: t, ctx: ctx, width: width, height: height}
	err = chromedp.Listen(ctx, func(event any) {
		if _, opened := event.(*page.EventJavascriptDialogOpening); opened {
			b.dialogs.Add(1)
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	b.do(chromedp.EmulateViewport(width, height))
	return b
}

func (b *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	b.Helper()
	for k, s := range steps {
		if err := chromedp.Do(b.ctx, s); err != nil {
			b.Fatalf("step %d: %v", k, err)
		}
	}
}

func (b *tab) eval(script string) any {
	b.Helper()
	value, err := chromedp.Run(b.ctx, chromedp.Evaluate[any](fmt.Sprintf(`{ const $ = (s) => document.querySelector(s); (%s) ?? "" }`, script)))
	if err != nil {
		b.Fatalf("%s: %v", script, err)
	}
	return value
}

// await waits until a script is true. It may use $ for querySelector.
func (b *tab) await(script string) {
	b.Helper()
	for start := time.Now(); b.eval(script) != true; time.Sleep(30 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			b.Fatalf("never true: %s\nThe page says:\n%v", script, b.eval("document.body.innerText"))
		}
	}
}

func quoted(text string) string { data, _ := json.Marshal(text); return string(data) }

func (b *tab) shows(selector, text string) {
	b.Helper()
	b.await(fmt.Sprintf("$(%s)?.checkVisibility() && $(%[1]s).innerText.includes(%s)", quoted(selector), quoted(text)))
}

func (b *tab) hides(selector string) {
	b.Helper()
	b.await(fmt.Sprintf("![...document.querySelectorAll(%s)].some((e) => e.checkVisibility())", quoted(selector)))
}

func (b *tab) click(selector string) { b.Helper(); b.do(chromedp.Click(selector)) }

// enter replaces the text of a control.
func (b *tab) enter(selector, keys string) {
	b.Helper()
	b.eval(fmt.Sprintf(`$(%s).value = ""`, quoted(selector)))
	b.do(chromedp.SendKeys(selector, keys))
}

func (b *tab) chooseInstance(path string) {
	b.Helper()
	b.do(chromedp.SetUploadFiles("[name=instance]", []string{path}))
}

// looksRight checks that the present screen fits the width of a phone and of a laptop, and saves it if -screenshots asks for that.
func (b *tab) looksRight(name string) {
	b.Helper()
	for _, size := range [][2]int64{{390, 844}, {1280, 800}} {
		b.do(chromedp.EmulateViewport(size[0], size[1]))
		if b.await(fmt.Sprint("document.documentElement.scrollWidth <= ", size[0])); *screenshots == "" {
			continue
		}
		// The dashboard draws its view again for the new width at its next refresh.
		b.await(`[...document.querySelectorAll("#view svg")].every((s) => Math.abs(s.viewBox.baseVal.width / s.clientWidth - 0.9) < 0.25)`)
		capture := chromedp.FullScreenshot(100)
		if b.eval(`Boolean($("dialog[open]"))`) == true {
			capture = chromedp.CaptureScreenshot()
		}
		picture, err := chromedp.Run(b.ctx, capture)
		if err != nil || os.WriteFile(filepath.Join(*screenshots, fmt.Sprintf("%s-%d.png", name, size[0])), picture, 0o600) != nil {
			b.Fatal("no screenshot: ", err)
		}
	}
	b.do(chromedp.EmulateViewport(b.width, b.height))
}
