//go:build unix

package e2e

import (
	"fmt"
	"slices"
	"strconv"
	"syscall"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func product(name string) string { return `.product[data-name="` + name + `"]` }

func TestTheConsole(t *testing.T) {
	t.Parallel()
	b := newBench(t, processes{t})
	sim := b.add("sim", "umbilical", "sim", "--port=tcp-listen://@raw")
	nodes := b.reference("tcp://"+loopback(sim.raw), boardDefinitions())
	console := b.add("console", "umbilical", "console", "--listen=@raw",
		"@board", "@extractor", "@downsampler", "@ground", "@depacketizer", "@paramstore")
	sim.start()
	console.start()
	up(nodes...)
	b.node("ground").attach()
	p := openPage(t, loopback(console.raw))
	p.await("#summary", "6 of 6 services up")
	p.await("#diagram", "downsampler")
	p.await("#links", "11")

	checkValuesAndPlots(p)
	checkTables(p, b.node("paramstore"))
	checkCommanding(p, b.node("downsampler"))
	p.photograph("laptop", 1440, 860)
	p.photograph("narrow", 400, 800)
	checkLossAndReturn(p, b.node("extractor"))
}

func checkValuesAndPlots(p page) {
	p.await(product("Bus_Voltage"), "V")
	wheelSpeed := product("Wheel_Speed") + " .value"
	first := p.text(wheelSpeed)
	testkit.Eventually(p.t, "a value to change", func() bool { return p.text(wheelSpeed) != first })
	p.click(product("Bus_Voltage") + " input")
	p.click(product("Body_Rate.X") + " input")
	points := 5
	if *screenshots != "" {
		points = 115 // enough to fill the picture
	}
	plotted := fmt.Sprintf(`document.querySelector('.plot[data-name="Body_Rate.X"]')?.dataset.points >= %d`, points)
	testkit.Eventually(p.t, "a plot", func() bool { return p.evaluate(plotted) == "true" })
	p.choose("#plot-span", "30")
}

func checkTables(p page, store *node) {
	for _, version := range []string{"1", "1.5"} {
		run(p.t, "umbilical", "table", "upload", store.Address, buildTable(p.t, version))
	}
	p.await("#tables", "CRC holds...Version 1.5")
}

func checkCommanding(p page, downsampler *node) {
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
	testkit.Equal(p.t, "the factors that were set", executed(downsampler), []int{4})
}

func checkLossAndReturn(p page, extractor *node) {
	extractor.stop(syscall.SIGKILL)
	p.await(product("Bus_Voltage")+" .state", "stale")
	p.await("#warnings", "extractor cannot be reached")
	p.photograph("fault", 1280, 720)
	extractor.start()
	p.await(product("Bus_Voltage")+" .state", "nominal")
}

func TestTheConsoleShowsNamesAsText(t *testing.T) {
	t.Parallel()
	const name = "<img src=x onerror=alert(1)>"
	b := newBench(t, processes{t})
	fields := testkit.File(t, t.TempDir(), "fields.csv", "name,data_type,bit_length\n"+name+",uint,64\n")
	extractor := b.service("extractor", "extractor", "--apid=11", "--definitions="+fields)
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
	recordings := slices.Repeat([]string{testkit.Capture(t, "ctim", "packets.bin")}, 5000)
	replay := b.add("replay", append([]string{"umbilical", "replay", "--to=@extractor"}, recordings...)...)
	replay.start()
	p.await("#product-count", "3,...of 9,")
	before := extractor.records(packetsIn)
	p.write("#product-search", "shcoarse")
	p.await("#product-rows > :first-child", "SHCOARSE")
	testkit.Eventually(t, "the replay to go on meanwhile", func() bool { return extractor.records(packetsIn) > before })
	if rows := testkit.Must(strconv.Atoi(p.evaluate(`document.querySelectorAll(".product").length`))); rows > 100 {
		t.Errorf("the page has %d rows, which is more than it can show", rows)
	}
}
