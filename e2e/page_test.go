//go:build unix

package e2e

import (
	"context"
	"flag"
	"fmt"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

var screenshots = flag.String("screenshots", "", "a `folder` for pictures of the console")

// page is the console in headless Chromium.
type page struct {
	t   *testing.T
	ctx context.Context
}

func openPage(t *testing.T, address string) page {
	browser := need(t, "install Chromium or Chrome", "chromium", "chromium-browser", "google-chrome")
	options := append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(browser),
		chromedp.NoSandbox,
		// No name resolves, so the page works only if it fetches nothing from elsewhere.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"),
	)
	ctx, cancel := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(cancel)
	ctx, cancel = chromedp.NewContext(ctx)
	t.Cleanup(cancel)
	testkit.OK(t, chromedp.Do(ctx))
	_ = testkit.Dial(t, address).Close()
	p := page{t, ctx}
	p.do(chromedp.EmulateViewport(1440, 860), chromedp.Navigate("http://"+address))
	return p
}

func perform[T any](p page, action chromedp.Action[T]) T {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, testkit.Patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	testkit.OK(p.t, err)
	return result
}

func (p page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	perform(p, chromedp.Steps(steps...))
}

func (p page) evaluate(script string) string {
	p.t.Helper()
	return perform(p, chromedp.Evaluate[string]("String("+script+")"))
}

func (p page) text(selector string) string {
	p.t.Helper()
	return p.evaluate(fmt.Sprintf("document.querySelector(%q)?.textContent ?? ''", selector))
}

func (p page) await(selector, pattern string) {
	p.t.Helper()
	testkit.Eventually(p.t, pattern+" in "+selector, func() bool {
		text := p.text(selector)
		return text != "" && testkit.Matches(text, pattern)
	})
}

func (p page) click(selector string) {
	p.t.Helper()
	p.do(chromedp.Click(chromedp.CSS(selector)))
}

func (p page) write(selector, text string) {
	p.t.Helper()
	p.do(chromedp.SendKeys(chromedp.CSS(selector), text))
}

func (p page) choose(selector, value string) {
	p.t.Helper()
	const script = `Object.assign(document.querySelector(%q), {value: %q}).dispatchEvent(new Event("change"))`
	p.evaluate(fmt.Sprintf(script, selector, value))
}

func (p page) photograph(name string, width, height int64) {
	p.do(chromedp.EmulateViewport(width, height))
	testkit.Eventually(p.t, "the page to fit a width of "+name, func() bool {
		return p.evaluate("document.documentElement.scrollWidth <= innerWidth") == "true"
	})
	if *screenshots != "" {
		p.do(chromedp.Sleep(time.Second))
		testkit.File(p.t, *screenshots, name+".png", perform(p, chromedp.FullScreenshot(100)))
	}
}
