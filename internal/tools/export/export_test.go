package export_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/parquet-go/parquet-go"

	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/link/recording"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/tools/export"
)

const fields = `name,data_type,bit_length
=Big,uint,64
Rate,float,32
Note,str,32
Pair,int(2),8
`

var packets = slices.Concat(
	testkit.SpacePacket(1, 5, testkit.Hex("0020000000000001 3FC00000 3D312B31 01FF")), // the note is =1+1
	testkit.SpacePacket(9, 0, []byte{0}),
	testkit.SpacePacket(1, 6, testkit.Hex("FFFFFFFFFFFFFFFF 7FC00000 612C2200 0203 EEEE")),
	testkit.SpacePacket(1, 7, testkit.Hex("0000000000000003 3F")),
)

func load(t *testing.T, fields string) *dictionary.Definitions {
	options := definitions.Options{
		Paths: []string{testkit.File(t, t.TempDir(), "fields.csv", fields)},
		APIDs: make([]byapid.Set, 1),
	}
	options.APIDs[0].Add(1)
	if strings.Contains(fields, ",apid") {
		options.APIDs = nil
	}
	return testkit.Must(options.Load(func(string) {}))
}

func run(t *testing.T, from io.Reader, format export.Format, folder string) (*export.Summary, error) {
	reader := recording.NewReader(from, recording.Options{})
	return export.Run(reader, load(t, fields), export.Options{Format: format, Folder: folder})
}

func written(t *testing.T, file []byte, format export.Format) []byte {
	t.Helper()
	summary, err := run(t, bytes.NewReader(file), format, t.TempDir())
	testkit.OK(t, err)
	testkit.Equal(t, "the file's name", filepath.Base(summary.Files[0]), "apid_1."+export.Formats[format])
	return testkit.Must(os.ReadFile(summary.Files[0]))
}

func TestJSONLines(t *testing.T) {
	testkit.Equal(t, "the file", string(written(t, packets, export.JSONLines)),
		`{"apid":1,"sequence":5,"values":{"=Big":9007199254740993,"Rate":1.5,"Note":"=1+1","Pair":[1,-1]},`+
			`"packet":"fields"}
{"apid":1,"sequence":6,"values":{"=Big":18446744073709551615,"Rate":null,"Note":"a,\"","Pair":[2,3]},`+
			`"invalid":["Rate"],"packet":"fields"}
{"apid":1,"sequence":7,"values":{"=Big":3},"short":true,"packet":"fields"}
`)
}

func TestCSVHasNoFormulas(t *testing.T) {
	testkit.Equal(t, "the file", string(written(t, packets, export.CSV)),
		`apid,sequence,'=Big,Rate,Note,Pair[0],Pair[1],invalid,packet,segment
1,5,9007199254740993,1.5,'=1+1,1,-1,,fields,
1,6,18446744073709551615,,"a,""",2,3,Rate,fields,
1,7,3,,,,,,fields,
`)
}

type row struct {
	APID     uint16   `parquet:"apid"`
	Sequence uint16   `parquet:"sequence"`
	Big      *uint64  `parquet:"=Big"`
	Rate     *float32 `parquet:"Rate"`
	Note     *string  `parquet:"Note"`
	Pair     []*int8  `parquet:"Pair,list,optional"`
	Invalid  *string  `parquet:"invalid"`
}

func (r row) String() string {
	text := fmt.Sprintf("%d %d %s %s %s %s",
		r.APID, r.Sequence, show(r.Big), show(r.Rate), show(r.Note), show(r.Invalid))
	for _, element := range r.Pair {
		text += " " + show(element)
	}
	return text
}

func show[T any](p *T) string {
	if p == nil {
		return "null"
	}
	return fmt.Sprint(*p)
}

// There are enough packets for more row groups than workers.
func TestParquetHasTypedColumns(t *testing.T) {
	const laps = 150_000
	file := written(t, bytes.Repeat(packets, laps), export.Parquet)
	schema := testkit.Must(parquet.OpenFile(bytes.NewReader(file), int64(len(file)))).Schema()
	testkit.Says(t, schema,
		"int64 =Big (INT(64,false))", "float Rate", "binary Note (STRING)", "int32 element (INT(8,true))")
	want := []string{
		"1 5 9007199254740993 1.5 =1+1 null 1 -1",
		`1 6 18446744073709551615 NaN a," Rate 2 3`,
		"1 7 3 null null null",
	}
	rows := testkit.Must(parquet.Read[row](bytes.NewReader(file), int64(len(file))))
	testkit.Equal(t, "rows", len(rows), 3*laps)
	for i, r := range rows {
		if got := r.String(); got != want[i%3] {
			t.Fatalf("row %d is %s, want %s", i, got, want[i%3])
		}
	}
}

func TestAWideParquetFileKeepsEachColumnInItsPlace(t *testing.T) {
	const columns, rows = 250, 300
	text := "name,data_type,bit_length\n"
	data := make([]byte, columns)
	for i := range columns {
		text += fmt.Sprintf("F%d,uint,8\n", i)
		data[i] = byte(i)
	}
	file := bytes.Repeat(testkit.SpacePacket(1, 0, data), rows)
	from := recording.NewReader(bytes.NewReader(file), recording.Options{})
	summary, err := export.Run(from, load(t, text), export.Options{Format: export.Parquet, Folder: t.TempDir()})
	testkit.OK(t, err)

	reader := parquet.NewGenericReader[any](bytes.NewReader(testkit.Must(os.ReadFile(summary.Files[0]))))
	got := make([]parquet.Row, rows)
	n, _ := reader.ReadRows(got)
	testkit.Equal(t, "rows read", n, rows)
	testkit.Equal(t, "rows in the file", reader.NumRows(), rows)
	for _, row := range got {
		testkit.Equal(t, "a row's fields", fmt.Sprint([]parquet.Value(row[2:2+columns])), fmt.Sprintf("%d", data))
	}
}

func TestTheSummary(t *testing.T) {
	summary, err := run(t, bytes.NewReader(packets), export.CSV, t.TempDir())
	testkit.OK(t, err)
	testkit.Equal(t, "the summary", summary.Lines()[:2], []string{
		"4 packets: 3 decoded, 1 short packet, 1 invalid value",
		"APIDs without a definition: 9 (1 packet)",
	})
}

func TestAFailureLeavesTheOldFileAndNoOther(t *testing.T) {
	for format, extension := range export.Formats {
		folder := t.TempDir()
		old := testkit.File(t, folder, "apid_1."+extension, "old")
		start := bytes.NewReader(bytes.Repeat(packets, 9000))
		failing := io.MultiReader(start, iotest.ErrReader(errors.New("unplugged")))
		_, err := run(t, failing, export.Format(format), folder)
		testkit.Says(t, err, "unplugged")
		testkit.Equal(t, "the old file", string(testkit.Must(os.ReadFile(old))), "old")
		testkit.Equal(t, "files in the folder", len(testkit.Must(os.ReadDir(folder))), 1)
	}
}
