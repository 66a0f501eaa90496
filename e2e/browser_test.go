//go:build unix

package e2e

import (
	"context"
	"flag"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"syscall"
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
	// No name resolves, so the page works only if it fetches nothing from elsewhere.
	ctx, cancel := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser), chromedp.NoSandbox,
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))...)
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
	testkit.Eventually(p.t, pattern+" in "+selector, func() bool { text := p.text(selector); return text != "" && testkit.Matches(text, pattern) })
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
	p.evaluate(fmt.Sprintf(`Object.assign(document.querySelector(%q), {value: %q}).dispatchEvent(new Event("change"))`, selector, value))
}

func (p page) photograph(name string, width, height int64) {
	p.do(chromedp.EmulateViewport(width, height))
	testkit.Eventually(p.t, "the page to fit a width of "+name, func() bool { return p.evaluate("document.documentElement.scrollWidth <= innerWidth") == "true" })
	if *screenshots != "" {
		p.do(chromedp.Sleep(time.Second))
		testkit.File(p.t, *screenshots, name+".png", perform(p, chromedp.FullScreenshot(100)))
	}
}

func product(name string) string { return `.product[data-name="` + name + `"]` }

func TestTheConsole(t *testing.T) {
	t.Parallel()
	b := newBench(t, processes{t})
	sim := b.add("sim", "umbilical", "sim", "--port=tcp-listen://@raw")
	nodes := b.reference("tcp://"+loopback(sim.raw), filepath.Join(root, "examples/bench/board.extracted_products.yaml"))
	console := b.add("console", "umbilical", "console", "--listen=@raw", "@board", "@extractor", "@downsampler", "@ground", "@depacketizer", "@paramstore")
	sim.start()
	console.start()
	up(nodes...)
	b.node("ground").attach()
	p := openPage(t, loopback(console.raw))
	p.await("#summary", "6 of 6 services up")
	p.await("#diagram", "downsampler")
	p.await("#links", "11")

	p.await(product("Bus_Voltage"), "V")
	first := p.text(product("Wheel_Speed") + " .value")
	testkit.Eventually(t, "a value to change", func() bool { return p.text(product("Wheel_Speed")+" .value") != first })
	p.click(product("Bus_Voltage") + " input")
	p.click(product("Body_Rate.X") + " input")
	points := map[bool]int{false: 5, true: 115}[*screenshots != ""]
	testkit.Eventually(t, "a plot", func() bool {
		return p.evaluate(fmt.Sprintf(`document.querySelector('.plot[data-name="Body_Rate.X"]')?.dataset.points >= %d`, points)) == "true"
	})

	table := filepath.Join(t.TempDir(), "table.bin")
	for _, version := range []string{"1", "1.5"} {
		run(t, "umbilical", "table", "build", "--layout=examples/bench/parameters.record.yaml", "--values=examples/bench/parameters.values.yaml", "--version", version, "--out", table)
		run(t, "umbilical", "table", "upload", b.node("paramstore").Address, table)
	}
	p.await("#tables", "CRC holds...Version 1.5")

	p.choose("#plot-span", "30")
	p.choose("#command-name", "downsampler/Modify_Filter_Factor")
	p.write("input[name=Apid]", "11")
	p.write("input[name=Filter_Factor]", "4")
	p.click("#command-send")
	p.click("#confirm-no")
	p.click("#command-send")
	p.await("#confirm-text", "Filter_Factor = 4")
	p.click("#confirm-yes")
	p.await("#command-result", "Success")
	p.await("#log", "Modified_Factor_Filter")
	testkit.Equal(t, "the factors that were set", executed(b.node("downsampler")), []int{4})
	p.photograph("laptop", 1440, 860)
	p.photograph("narrow", 400, 800)

	b.node("extractor").stop(syscall.SIGKILL)
	p.await(product("Bus_Voltage")+" .state", "stale")
	p.await("#warnings", "extractor cannot be reached")
	p.photograph("fault", 1280, 720)
	b.node("extractor").start()
	p.await(product("Bus_Voltage")+" .state", "nominal")
}

func TestTheConsoleShowsNamesAsText(t *testing.T) {
	t.Parallel()
	const name = "<img src=x onerror=alert(1)>"
	b := newBench(t, processes{t})
	extractor := b.service("extractor", "extractor", "--apid=11", "--definitions="+testkit.File(t, t.TempDir(), "fields.csv", "name,data_type,bit_length\n"+name+",uint,64\n"))
	console := b.add("console", "umbilical", "console", "--listen=@raw", "@extractor")
	console.start()
	up(extractor)
	extractor.Send(testkit.SpacePacket(11, 0, testkit.Hex("0020000000000001")))
	p := openPage(t, loopback(console.raw))
	p.await("#product-rows", name+"...9007199254740993")
	testkit.Equal(t, "images among the products", p.evaluate(`document.querySelectorAll("main img").length`), "0")
}

func TestTheConsoleAnswersWhileThousandsOfFieldsReplay(t *testing.T) {
	b := newBench(t, processes{t})
	extractor := b.service("extractor", "extractor", "--definitions="+testkit.Capture(t, "ctim", "xtce.xml"))
	console := b.add("console", "umbilical", "console", "--listen=@raw", "@extractor")
	console.start()
	up(extractor)
	p := openPage(t, loopback(console.raw))
	replay := b.add("replay", append([]string{"umbilical", "replay", "--to=@extractor"}, slices.Repeat([]string{testkit.Capture(t, "ctim", "packets.bin")}, 5000)...)...)
	replay.start()
	p.await("#product-count", "3,...of 9,")
	before := extractor.Status().GetConnectors()[0].GetRecords()
	p.write("#product-search", "shcoarse")
	p.await("#product-rows > :first-child", "SHCOARSE")
	testkit.Eventually(t, "the replay to go on meanwhile", func() bool { return extractor.Status().GetConnectors()[0].GetRecords() > before })
	if rows := testkit.Must(strconv.Atoi(p.evaluate(`document.querySelectorAll(".product").length`))); rows > 100 {
		t.Errorf("the page has %d rows, which is more than it can show", rows)
	}
}
