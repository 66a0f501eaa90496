package fieldcsv_test

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
)

const header = "name,data_type,bit_length\n"

func TestCSVFields(t *testing.T) {
	check(t, header+"A,uint,3\nB,int,5\nC,int,12\nD,int,12\nE,int,24\n",
		"{A:2,B:-5,C:12,D:-6,E:-88}", "5B00CFFA FFFFA8")
	check(t, header+",fill,3\nWide,uint,64\n", "{Wide:18364758544493064721}", "1FDB97530ECA864220")
	check(t, header+"Big,uint,64\nSmall,int,64\n",
		"{Big:9007199254740993,Small:-9223372036854775808}", "0020000000000001 8000000000000000")
	check(t, header+"Cells,uint(4),4\nName,str,24\nHalf,float,16\n",
		"{Cells:[1,2,3,4],Name:ok,Half:1.5}", "1234 6F6B00 3E00 FFFF")
	check(t, "name,data_type,bit_length,bit_offset\nLate,uint,8,56\nEarly,uint,8,48\n", "{Late:2,Early:1}", "0102")
	check(t, header+"F,float,32\nN,uint,8\n",
		"{F:null,N:1},invalid:[F] {F:null,N:2},invalid:[F] {F:1.5,N:3}", "7FC0000001", "7F80000002", "3FC0000003")
	check(t, header+"A,uint,8\nB,uint,16\n", "{A:1},short:true", "0102")
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	clean := header + "A,uint,8\nB,int,8\n"
	for _, saved := range testkit.AsSaved(clean) {
		check(t, saved, "{A:1,B:-2}", "01FE")
	}
}

func TestCSVAsSpreadsheetsSaveIt(t *testing.T) {
	for _, text := range []string{
		"name, data_type, bit_length\nA, uint, 8\nB, int, 8\n",
		"name;data_type;bit_length\nA;uint;8\nB;int;8\n;;\n",
		"sep=;\nName;Data Type;BIT_LENGTH\nA;UINT;8\nB;Int;8",
		"bit_length\tname\tdata_type\n8\tA\tuint\n\n8\tB\tint\n",
		`"name","data_type","bit_length",` + "\n" + `"A","uint","8",` + "\n" + `"B","int","8.0",`,
	} {
		check(t, text, "{A:1,B:-2}", "01FE")
	}
}

func TestCSVExtraColumnsAreNoticed(t *testing.T) {
	_, notices, err := load(t, "name,data_type,bit_length,owner\nA,uint,8,power\n")
	testkit.OK(t, err)
	testkit.Says(t, notices, `defs:1: ignored the extra columns "owner"`)
}

func TestCSVMistakesComeTogether(t *testing.T) {
	refused(t, header+"A,unit,8\nB,float,12\nC,uint,x\nB,uint,8\nD,uint(0),8\n",
		"defs:2: ...did you mean uint?",
		"defs:3: ...16, 32 or 64",
		"defs:4: bit_length",
		"defs:5: B is already a field, on line 3",
		"defs:6: ...uint(4)")
	refused(t, "name,data_type\nA,uint\n", "defs:1: there is no column bit_length")
	refused(t, header+"A,uint(65536),8\nB,uint,8\n", "defs:3: B ends past the longest packet")
}

func FuzzCSV(f *testing.F) {
	fuzz(f, f.TempDir(),
		header+"A,uint,3\n,fill,5\nB,\"int(2,2)\",8\nC,float,32\nD,str,16\n",
		"name;data_type;bit_length;bit_offset\nA;uint;70;50\n")
}
