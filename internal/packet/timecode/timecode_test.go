package timecode_test

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/packet/timecode"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

func TestCodes(t *testing.T) {
	for _, c := range []struct{ code, data, utc string }{
		{"cds", "5A45 00000007 0089", "2021-04-09T00:00:00.007137Z"},
		{"cds,fine=0", "542D 05265DF4", "2016-12-31T23:59:60.5Z"},
		{
			code: "CDS,offset=1,epoch=2000-01-01,coarse=3,fine=4",
			data: "FF 000001 00000001 000003E8",
			utc:  "2000-01-02T00:00:00.001000001Z",
		},
		{"cuc,fine=0,epoch=gps", "45930911", "2016-12-31T23:59:60Z"}, // 1167264017
		{"cuc,fine=0,epoch=gps", "45930912", "2017-01-01T00:00:00Z"},
		{"cuc", "6EFAA525 8000", "2017-01-01T00:00:00.5Z"}, // TAI is then 37 s ahead
		{"cuc,epoch=unix,fine=4,ticks=1000000", "58684680 0003D090", "2017-01-01T00:00:00.25Z"},
		{"cuc,fine=0,epoch=j2000", "00000000", "2000-01-01T11:58:55.816Z"},
		{"cuc,fine=0,epoch=2016-12-31", "00015181", "2017-01-01T00:00:00Z"},
		{"cuc,fine=0,epoch=2016-12-31,leaps=ignored", "00015181", "2017-01-01T00:00:01Z"},
		{"cuc,fine=0,epoch=unix", "00000001", "1970-01-01T00:00:01Z"},
		{"cuc,fine-bits=20,epoch=unix", "58684680 C0000F", "2017-01-01T00:00:00.75Z"},
		{"cuc,fine-bits=10,ticks=1000,epoch=unix", "58684680 3EBF", "2017-01-01T00:00:00.25Z"},
		{"cuc,coarse=8,unit=us,epoch=unix", "000544FD1DBEA001", "2017-01-01T00:00:00.000001Z"},
		{"cuc,unit=ms,epoch=2016-12-31", "05265DF4", "2016-12-31T23:59:60.5Z"},
	} {
		code := testkit.Must(timecode.Parse(c.code))
		packet := testkit.SpacePacket(1, 0, testkit.Hex(c.data))
		instant, _ := code.Read(packet)
		testkit.Equal(t, c.code, string(instant.AppendUTC(nil)), c.utc)
		if _, read := code.Read(packet[:len(packet)-1]); read {
			t.Errorf("%s was read from a packet that is too short", c.code)
		}
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"utc":                    "start with cds or cuc",
		"cuc,epoc=gps":           "did you mean epoch?",
		"cuc,coarse=9":           "coarse=9",
		"cuc,coarse=8":           "add unit=ms or us",
		"cuc,unit=ms,fine=2":     "has no fraction",
		"cuc,unit=days":          "write s, ms or us",
		"cuc,fine=1,fine-bits=9": "leave fine out",
		"cds,unit=ms":            "are for cuc",
		"cuc,apid=9-3":           "rising range",
		"parameter=T,offset=1":   "only apid= may follow",
		"parameter=":             "parameter=NAME",
		"cuc,leaps=some":         "write counted or ignored",
		"cds,fine=1":             "fine=0, 2 or 4",
		"cds,ticks=10":           "no ticks or leaps",
		"cuc,epoch=yesterday":    "a UTC date such as",
		"cds,epoch=j2000":        "must be a midnight",
	} {
		_, err := timecode.Parse(text)
		testkit.Says(t, err, want)
	}
}

func FuzzParse(f *testing.F) {
	f.Add("cds,offset=1,epoch=2000-01-01,coarse=3,fine=4", testkit.Hex("FF 000001 00000001 000003E8"))
	f.Add("cuc,epoch=unix,fine=4,ticks=1000000,leaps=counted", testkit.Hex("58684680 0003D090"))
	f.Add("cuc,coarse=8,unit=ms,apid=1,5-9", testkit.Hex("FFFFFFFFFFFFFFFF"))
	f.Fuzz(func(t *testing.T, text string, data []byte) {
		code, err := timecode.Parse(text)
		if err != nil {
			return
		}
		packet := append(make([]byte, 6), data...)
		instant, read := code.Read(packet)
		if !read {
			return
		}
		longer, _ := code.Read(append(packet, 0xFF))
		testkit.Equal(t, "the time with a byte more", longer, instant)
		testkit.Says(t, string(instant.AppendUTC(nil)), "T...Z")
	})
}
