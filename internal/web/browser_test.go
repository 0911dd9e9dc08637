package web

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/browser"
	"github.com/chromedp/chromedp"
	"github.com/xuri/excelize/v2"

	"monthend/internal/dbtest"
	"monthend/internal/production"
)

// window is a headless browser that is looking at a site.
type window struct {
	t    *testing.T
	ctx  context.Context
	site *site
}

func openWindow(t *testing.T) *window {
	var program string
	for _, name := range []string{"google-chrome", "chromium-browser", "chromium"} {
		if path, err := exec.LookPath(name); err == nil {
			program = path
		}
	}
	if program == "" {
		dbtest.Missing(t, "Chromium")
	}
	s := publishedSite(t, dbtest.SQLite(t))
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	t.Cleanup(cancel)
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(program), chromedp.DisableGPU, chromedp.Flag("no-sandbox", os.Geteuid() == 0))
	ctx, stop := chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, closeTab := chromedp.NewContext(ctx)

	var listening sync.WaitGroup
	messages := chromedp.Console(ctx)
	listening.Go(func() {
		for message, err := range messages {
			if err == nil && message.Source == "security" {
				t.Errorf("the browser says: %s", message)
			}
		}
	})
	t.Cleanup(func() { closeTab(); listening.Wait() })
	return &window{t, ctx, s}
}

func (w *window) do(steps ...chromedp.Action[chromedp.Void]) {
	w.t.Helper()
	check(w.t, chromedp.Do(w.ctx, steps...))
}

// follow takes steps that lead to another page.
func (w *window) follow(steps ...chromedp.Action[chromedp.Void]) {
	w.t.Helper()
	response, err := chromedp.RunResponse(w.ctx, steps...)
	if check(w.t, err); response.Status != 200 {
		w.t.Fatalf("%s gave %d: %s", response.URL, response.Status, w.text())
	}
}

// control clicks the first link or button with a text.
func control(text string) chromedp.Action[chromedp.Void] {
	return chromedp.Click(chromedp.JSPath(fmt.Sprintf(`[...document.querySelectorAll("a, button")].find(e => e.textContent.trim() === %q)`, text)))
}

func (w *window) click(texts ...string) {
	w.t.Helper()
	for _, text := range texts {
		w.sees(text)
		w.follow(control(text))
	}
}

func (w *window) text() string {
	return strings.Join(strings.Fields(must(chromedp.Run(w.ctx, chromedp.Evaluate[string]("document.body.innerText")))), " ")
}

func (w *window) sees(texts ...string) {
	w.t.Helper()
	for _, text := range texts {
		if page := w.text(); !strings.Contains(page, text) {
			w.t.Fatalf("the page lacks %q: %s", text, page)
		}
	}
}

// signIn uses the keyboard alone, from a link to some page.
func (w *window) signIn(name, path string) {
	w.t.Helper()
	w.follow(chromedp.Navigate(w.site.server.URL + path))
	w.follow(chromedp.SendKeys(chromedp.CSS("[name=name]"), name), chromedp.KeyEvent("\t"+password+"\r"))
}

func TestASubscriberDownloadsAWorkbook(t *testing.T) {
	w := openWindow(t)
	want := w.site.published(2, "monthly_2024-02_v1_returns.csv", "short")
	w.do(chromedp.EmulateViewport(390, 800))
	w.signIn("limited", "/")
	for _, step := range []string{"short", "Constituents", "Restatements", "Publications", "February 2024"} {
		if w.click(step); must(chromedp.Run(w.ctx, chromedp.Evaluate[bool]("document.documentElement.scrollWidth > innerWidth"))) {
			t.Errorf("the page after %q is wider than a phone", step)
		}
	}
	w.sees(want["level"])

	folder, progress := t.TempDir(), chromedp.Events(w.ctx, browser.DownloadProgress)
	must(chromedp.Call(w.ctx, browser.SetDownloadBehavior, browser.SetDownloadBehaviorParams{
		Behavior: browser.SetDownloadBehaviorBehaviorAllow, DownloadPath: folder, EventsEnabled: new(true),
	}))
	w.do(control("Excel"))
	for event, err := range progress {
		if check(t, err); event.State != browser.DownloadProgressStateInProgress {
			break
		}
	}
	workbook, err := excelize.OpenFile(filepath.Join(folder, "monthly_2024-02_v1.xlsx"))
	check(t, err)
	if sheet := fmt.Sprint(must(workbook.GetRows("Returns"))); !strings.Contains(sheet, want["level"]) || strings.Contains(sheet, "hush") {
		t.Errorf("the Returns sheet is %s", sheet)
	}
	check(t, workbook.Close())

	w.click("HTML")
	if colour := must(chromedp.Run(w.ctx, chromedp.Evaluate[string](`getComputedStyle(document.querySelector("header")).color`))); colour != "rgb(255, 255, 255)" {
		t.Errorf("the published page has lost its style: its header is %s", colour)
	}
}

func TestAnAuditorTracesARestatementToItsInputRow(t *testing.T) {
	w := openWindow(t)
	fix := w.site.restate("short")
	was := w.site.published(1, "monthly_2024-01_v1_returns.csv", "short")
	now := w.site.published(4, "monthly_2024-01_v2_returns.csv", "short")
	w.signIn("auditor", "/restatements")
	w.click("Restatement 1")
	w.sees("a wrong close", fix.id, fix.old+" "+fix.new, "resent.csv")
	w.click("compare")
	w.sees(was["total"] + " " + now["total"])
	w.click("monthly 2024-01 v2", "short", now["total"], "Every bond")
	w.follow(chromedp.SendKeys(chromedp.CSS("[name=q]"), fix.id+"\r"))
	w.click(fix.id)
	w.sees("price " + fix.new + " resent.csv 2 batch 2 loader")
	w.click("batch 2")
	w.sees("Loaded by loader", "the vendor resent it")
}

func TestOneOperatorUploadsAndProposesAndAnotherApproves(t *testing.T) {
	w := openWindow(t)
	fix := w.site.correctionOf("short")
	w.signIn("operator", "/")
	w.click("Upload")
	w.do(chromedp.SetUploadFiles(chromedp.CSS("[name=files]"), []string{w.site.file("resent.csv", fix.csv)}))
	w.click("Preview")
	w.sees(fix.old+" "+fix.new, "Published figures are affected")
	w.click("Load", "Propose a restatement")
	w.do(chromedp.SendKeys(chromedp.CSS("[name=reason]"), "The close was three points low."))
	w.click("Work out the impact")
	w.sees("a second person must approve it")
	w.click("Sign out")

	w.signIn("second", "/operations")
	w.click("Restatement 1", "Approve and publish")
	w.sees("Approved", "monthly 2024-01 v1 → v2", "monthly 2024-02 v1 → v2")
	if p := must(w.site.Proposal(t.Context(), 1)); p.State != production.Approved || p.Actor != "operator" || p.Decision.Actor != "second" {
		t.Errorf("the proposal is %+v", p)
	}
}
