package xtce_test

const littleEndian = ` byteOrder="leastSignificantByteFirst"`

func buffer(bytes int, inside string) string {
	return "<SizeInBits><Fixed>" + fixed(8*bytes) + "</Fixed>" + inside + "</SizeInBits>"
}

var encodingSamples = []sample{
	{
		name: "binary-coded decimal",
		text: simpleXTCE(
			integer("U", `sizeInBits="16" encoding="BCD"`),
			integer("P", `sizeInBits="16" encoding="packedBCD"`+littleEndian)),
		data: []string{"0407 3412", "0009 0A00"},
		want: "{U:47,P:1234} {U:9,P:10},invalid:[P]",
	},
	{
		name: "the least significant bit first",
		text: simpleXTCE(
			integer("A", `sizeInBits="4" bitOrder="leastSignificantBitFirst"`),
			integer("B", `sizeInBits="12" bitOrder="leastSignificantBitFirst" encoding="twosComplement"`)),
		data: []string{"8C00", "17FF"},
		want: "{A:1,B:3} {A:8,B:-2}",
	},
	{
		name: "little-endian bit fields",
		text: simpleXTCE(integer("A", `sizeInBits="4"`+littleEndian), integer("B", `sizeInBits="12"`+littleEndian)),
		data: []string{"2143"},
		want: "{A:1,B:1074}",
	},
	{
		name: "charsets",
		text: simpleXTCE(
			text("L", "ISO-8859-1", buffer(2, "")),
			text("W", "Windows-1252", buffer(2, "")),
			text("U", "UTF-32LE", buffer(8, ""))),
		data: []string{"C3A9 8000 E900000000000000"},
		want: "{L:Ã©,W:€,U:é}",
	},
	{
		name: "a zero ends only a string that has it for its terminator",
		text: simpleXTCE(
			text("T", "UTF-8", buffer(4, "<TerminationChar>0</TerminationChar>")),
			text("P", "UTF-8", buffer(4, ""))),
		data: []string{"61006200 61006200"},
		want: `{T:a,P:a\u0000b}`,
	},
	{
		name: "a string that passes its maximum",
		text: simpleXTCE(
			integer("N", ""),
			text("S", "UTF-8", `<Variable maxSizeInBits="16">`+fromN(8, 0)+`</Variable>`),
			integer("Z", "")),
		data: []string{"02 6162 09", "03 616263 09"},
		want: "{N:2,S:ab,Z:9} {N:3,S:abc,Z:9},invalid:[S]",
	},
	{
		name: "a size that Yamcs ignores",
		text: simpleXTCE(
			text("S", "UTF-8", `<Variable maxSizeInBits="64">`+valueOf("_yamcs_ignore")+
				`<LeadingSize sizeInBitsOfSizeTag="8"/></Variable>`),
			integer("Z", "")),
		data: []string{"02 6162 09"},
		want: "{S:ab,Z:9}",
	},
	{
		name: "a size from a lookup",
		text: simpleXTCE(
			integer("N", ""),
			text("S", "UTF-8", `<Variable maxSizeInBits="64"><DiscreteLookupList>
				<DiscreteLookup value="8">`+equals("N", "5")+`</DiscreteLookup>
				<DiscreteLookup value="16">`+equals("N", "6")+`</DiscreteLookup>
			</DiscreteLookupList></Variable>`)),
		data: []string{"05 6162", "06 6162", "07 6162"},
		want: "{N:5,S:a} {N:6,S:ab} {N:7},short:true",
	},
}
