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

func TestByteOrder(t *testing.T) {
	const columns = "name,data_type,bit_length,byte_order\n"
	check(t, columns+"A,uint,16,little\nB,int,24,Little-Endian\nC,uint,16,\nD,uint(2),16,LE\nE,float,32,little\n",
		"{A:4660,B:-2,C:4660,D:[1,2],E:1.5}", "3412 FEFFFF 1234 01000200 0000C03F")
	check(t, columns+"A,uint,4,little\nB,uint,16,little\nC,uint,4,little\nD,str,16,little\n",
		"{A:1,B:17699,C:6,D:ok}", "123456 6F6B")
	refused(t, columns+"A,uint,12,little\nB,uint,16,middle\n",
		"defs:2: A cannot be little-endian with 12 bits", `defs:3: there is no byte_order "middle"`)
}

func TestScaleAndBias(t *testing.T) {
	const columns = "name;data_type;bit_length;scale;bias\n"
	check(t, columns+"A;int;8;1E-3;\nB;uint;8;0,5;\u221240\nC;uint;8;;2000\nD;uint;64;1;0\n",
		"{A:-0.009,B:-38.5,C:2024,D:9007199254740993}", "F7 03 18 0020000000000001")
	refused(t, columns+"A;uint;8;1,250;\nB;uint;8;0;5\nC;str;8;2;\nD;uint;8;;NaN\nE;uint;8;1/256;\nF;uint;8;1e999;\n",
		"defs:2: scale: ...write 1,2500 or 1250", "defs:3: a scale of 0", "defs:4: C is not a number",
		`defs:5: bias: "NaN" is not a number`, "defs:6: scale", "defs:7: scale")
	refused(t, columns+"A;uint;8;0,5;1.500\n", "defs:2: bias: ...write 1.5000 or 1500")
	check(t, "name,data_type,bit_length,scale\nA,uint,8,1.500\n", "{A:3}", "02")
}

func TestUnitsAndDescriptionsReachTheProduct(t *testing.T) {
	loaded, notices, err := load(t, "name,data_type,bit_length,units,description\nA,int,8,\xB0C,\"Of the\nbus, hot\"\n")
	testkit.OK(t, err)
	testkit.Equal(t, "the unit", loaded.Products[0].Product.Fields[0].Unit, "°C")
	testkit.Equal(t, "the description", loaded.Products[0].Description, "Of the bus, hot")
	testkit.Says(t, notices, "defs:2: byte 0xB0...assumed to be in Windows-1252")
}

func TestTypeNamesThatStateAWidth(t *testing.T) {
	check(t, header+"A,uint16,16\nB,INT8_T,\nC,float32,32\nD,u4(2),4\nE,double,\n",
		"{A:40000,B:-3,C:1.5,D:[1,2],E:2}", "9C40 FD 3FC00000 12 4000000000000000")
	refused(t, header+"A,uint16,8\nB,float24,\n", "defs:2: uint16 has 16 bits...says 8", "defs:3: a float cannot")
}

func TestWholeNumbersAsSpreadsheetsWriteThem(t *testing.T) {
	check(t, "name;data_type;bit_length;bit_offset\nA;uint;1.6E+01;4,80E+01\nB;uint;8,0;\n", "{A:258,B:3}", "010203")
	refused(t, header+"A,uint,3.25E+01\nB,uint,1E+999\n", `defs:2: bit_length: "3.25E+01"`, "defs:3: bit_length")
	_, notices, err := load(t, header+"A,str,8.00E+03\n")
	testkit.OK(t, err)
	testkit.Says(t, notices, "defs:2: bit_length: 8.00E+03 is taken to be exactly 8000")
}

func TestArraysWhoseLengthVaries(t *testing.T) {
	check(t, header+"A,uint,8\nB,uint(expand),16\n,fill,8\nC,int,8\n",
		"{A:1,B:[2,3],C:-1} {A:1,B:[],C:4}", "01 00020003 EE FF", "01 EE 04")
	check(t, header+"N,uint,8\nA,uint(N),4\n,fill,4\n,fill(N),4\n,fill,4\nB,uint(expand),8\nC,uint,8\n",
		"{N:3,A:[1,2,3],B:[7],C:9} {N:0,A:[],B:[],C:9}", "03 123E EEEE 07 09", "00 EE 09")
	check(t, header+"A,uint,8\n,fill(expand),8\nC,uint,8\n", "{A:1,C:9}", "01 EEEE 09")
	check(t, header+"N,uint,8\nA,uint(N),8\nC,uint,8\n", "{N:200},short:true", "C8 0102")
}

func TestAFieldBehindAnExpandingOneIsNeverReadFromThoseBeforeIt(t *testing.T) {
	check(t, header+"A,uint,16\nB,uint(expand),8\nC,uint,16\n", "{A:258},short:true", "0102 03")
	check(t, header+"A,uint,16\n,fill(expand),8\nC,uint,16\n", "{A:258},short:true", "0102 03")
}

func TestMistakesInSizesThatVary(t *testing.T) {
	refused(t, "name,data_type,bit_length,bit_offset\n"+
		"Many,float,32\nA,uint(Mny),8\nB,uint(Many),8\nC,uint,8,200\nD,uint(expand),8\nE,uint(expand),8\n",
		"defs:3: ...did you mean Many?", "defs:4: Many cannot give an array's length",
		"defs:5: ...cannot have a bit_offset", "defs:7: ...line 6 takes what the others leave")
}

func TestAListedPrimaryHeader(t *testing.T) {
	const (
		parts   = "V,uint,3\nT,uint,1\nS,uint,1\nA,uint,11\nF,uint,2\nC,uint,14\nL,uint,16\nMode,uint,8\n"
		offsets = "name,data_type,bit_length,bit_offset\n"
		words   = "Sequence,uint,16\nLength,uint,16\nMode,uint,8\n"
	)
	check(t, header+parts, "{Mode:5}", "05 EEEEEEEEEEEE")
	_, notices, _ := load(t, header+parts)
	testkit.Says(t, notices, "defs:2: the first 7 fields have the widths of the primary header")

	refused(t, header+"StreamId,uint,16\n"+words, "defs:2: ...named like the primary header")
	refused(t, header+"Primary_Header,fill,48\nMode,uint,8\n", "defs:2: ...named like the primary header")
	check(t, offsets+"StreamId,uint,16,0\n"+words, "{Mode:5}", "05")
	check(t, offsets+"StreamId,uint,16,48\n"+words, "{StreamId:1,Sequence:2,Length:3,Mode:5}", "0001 0002 0003 05")
	check(t, header+"Time,uint,32\nFine,uint,16\n", "{Time:1,Fine:2}", "00000001 0002")
}

func TestOffsetsThatCountFromTheDataFieldAreRefused(t *testing.T) {
	for _, rows := range []string{
		"Mode,uint,8,0\nSpeed,uint,16,8\n",
		"Time,uint,32,0\nFine,uint,16,32\nMode,uint,8,48\n",
		"Mode,uint,8,6\nSpeed,uint,16,7\n", // in bytes
		"Length,uint,64,0\n",
	} {
		refused(t, "name,data_type,bit_length,bit_offset\n"+rows, "defs:2: ...inside the primary header...add 48")
	}
}

func FuzzCSV(f *testing.F) {
	fuzz(f, f.TempDir(),
		header+"A,uint,3\n,fill,5\nB,\"int(2,2)\",8\nC,float,32\nD,str,16\n",
		"name;data_type;bit_length;bit_offset\nA;uint;70;50\n",
		header+"N,uint8,\nA,uint(N),4\n,fill(N),4\nB,int(expand),1.2E+01\nC,uint,8\n",
		"name;data_type;bit_length;apid;byte_order;scale;bias\nA;uint;16;1;little;0,5;-4\nB;f32;;2-3\n")
}
