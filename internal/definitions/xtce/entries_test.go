package xtce_test

var entrySamples = []sample{
	{
		name: "a condition",
		text: packetXTCE(octets("N", "A", "Z"), []string{"N", entry("A", onlyIf(equals("N", "1"))), "Z"}),
		data: []string{"010709", "0009", "01"},
		want: "{N:1,A:7,Z:9} {N:0,Z:9} {N:1},short:true",
	},
	{
		name: "a condition on what another left out",
		text: packetXTCE(octets("N", "A", "B", "Z"),
			[]string{"N", entry("A", onlyIf(equals("N", "1"))), included("Part", onlyIf(equals("A", "7"))), "Z"},
			block("Part", "", "B")),
		data: []string{"01070809", "0009"},
		want: "{N:1,A:7,B:8,Z:9} {N:0,Z:9}",
	},
	{
		name: "repeats",
		text: packetXTCE(octets("N", "A", "B", "Z"),
			[]string{"N", entry("A", repeat(fixed(2))), entry("B", repeat(valueOf("N"))), "Z"}),
		data: []string{"02 0102 0304 09", "00 0102 09", "FF 0102 09"},
		want: "{N:2,A:[1,2],B:[3,4],Z:9} {N:0,A:[1,2],B:[],Z:9} {N:255,A:[1,2]},short:true",
	},
	{
		name: "a repeat with gaps",
		text: packetXTCE(octets("A", "Z"), []string{
			entry("A", "<RepeatEntry><Count>"+fixed(2)+"</Count><Offset>"+fixed(8)+"</Offset></RepeatEntry>"), "Z",
		}),
		data: []string{"01 EE 02 09"},
		want: "{A:[1,2],Z:9}",
	},
	{
		name: "a repeated container whose turns have their own sizes",
		text: packetXTCE(append(octets("Many", "N", "Z"), text("S", "UTF-8", "<Variable>"+fromN(8, 0)+"</Variable>")),
			[]string{"Many", included("Item", repeat(valueOf("Many"))), "Z"},
			block("Item", "", "N", "S")),
		data: []string{"02 0161 026263 09", "02 0161 05"},
		want: "{Many:2,N:[1,2],S:[a,bc],Z:9} {Many:2},short:true",
	},
	{
		name: "a varying number of aggregates",
		text: packetXTCE(append(octets("N", "Z"),
			`<AggregateParameterType name="Pair"><MemberList>
				<Member name="X" typeRef="N"/><Member name="Y" typeRef="N"/>
			</MemberList></AggregateParameterType>`,
			`<ArrayParameterType name="L" arrayTypeRef="Pair"><DimensionList><Dimension>
				<StartingIndex>`+fixed(0)+`</StartingIndex><EndingIndex>`+fromN(1, -1)+`</EndingIndex>
			</Dimension></DimensionList></ArrayParameterType>`),
			[]string{"N", "L", "Z"}),
		data: []string{"02 0102 0304 09"},
		want: "{N:2,L.X:[1,3],L.Y:[2,4],Z:9}",
	},
	{
		name: "a parameter that comes twice, and a size from its latest value",
		text: packetXTCE(octets("N", "A"), []string{"N", "N", entry("A", repeat(valueOf("N")))}),
		data: []string{"05 01 07"},
		want: "{N:5,N#2:1,A:[7]}",
	},
	{
		name: "a container with a size",
		text: packetXTCE(octets("A", "Z"), []string{included("Part", ""), included("Part", repeat(fixed(2))), "Z"},
			block("Part", "<BinaryEncoding><SizeInBits>"+fixed(16)+"</SizeInBits></BinaryEncoding>", "A")),
		data: []string{"01EE 02EE 03EE 09"},
		want: "{A:1,A#2:[2,3],Z:9}",
	},
	{
		name: "locations from a field and from the end",
		text: packetXTCE(octets("N", "A", "Z"), []string{
			"N", entry("A", location("previousEntry", fromN(8, 0))), entry("Z", location("containerEnd", fixed(8))),
		}),
		data: []string{"01 EE 07 EE 09 EE"},
		want: "{N:1,A:7,Z:9}",
	},
	{
		name: "what algorithms read",
		text: packetXTCE(append(octets("A", "Z"), byAlgorithm("Again", -1), byAlgorithm("Sized", 16)),
			[]string{"A", entry("Again", location("previousEntry", fixed(-8))), "Sized", "Z"}),
		data: []string{"01 EEEE 09"},
		want: "{A:1,Z:9}",
	},
	{
		name: "containers that only group others",
		text: xtceOf(octets("K", "A", "B"),
			extends("Packet", "Header", equals("APID", "1"), "K"),
			`<SequenceContainer name="Ones" abstract="true"><BaseContainer containerRef="Packet"/></SequenceContainer>`,
			`<SequenceContainer name="Twos" abstract="true"><BaseContainer containerRef="Packet"/></SequenceContainer>`,
			extends("One", "Ones", equals("K", "1"), "A"),
			extends("Two", "Twos", equals("K", "2"), "B")),
		data: []string{"0107", "0207", "0307"},
		want: "{K:1,A:7} {K:2,B:7} {K:3}",
	},
}
