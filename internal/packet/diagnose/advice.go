package diagnose

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/packet/checksum"
	"github.com/umbilical-ccsds/umbilical/internal/packet/framing"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// advice is what is wrong with a format, and the flags that put it right.
type advice struct{ reasons, flags []string }

func (a *advice) because(format string, args ...any) {
	a.reasons = append(a.reasons, fmt.Sprintf(format, args...))
}

func (a *advice) try(format string, args ...any) {
	a.flags = append(a.flags, fmt.Sprintf(format, args...))
}

// Advise names what a sample is if it cannot be read at all, or else the flags that read it better
// than the current format does. It returns "" if it has tried the others and found nothing better.
func Advise(sample []byte, current framing.Format) string {
	if foreign := Foreign(sample); foreign != "" {
		return foreign
	}
	var a advice
	chosen := choose(sample, current)
	if !chosen.works() {
		return ""
	}
	a.onFraming(current, chosen.format)
	a.onSize(current, chosen.packets)
	a.onChecksum(current, packed.Telemetry, chosen.packets)
	a.onChecksum(current, packed.Telecommand, chosen.packets)
	if len(a.flags) == 0 {
		return ""
	}
	return strings.Join(a.reasons, "; ") + ": try " + strings.Join(a.flags, " ")
}

// choose returns the best reading of a sample, which is the current one unless another is clearly better.
func choose(sample []byte, current framing.Format) reading {
	anyVersion := with(current, framing.Length{}, nil, 0)
	anyVersion.AnyVersion = true
	now := read(sample, current)
	other := best(sample, slices.Concat(
		delimitedFormats(current),
		[]framing.Format{with(current, framing.Sync{}, []byte(framing.DefaultSync), 0)},
		leadFormats(sample, current),
		[]framing.Format{with(current, framing.Length{}, nil, 0), anyVersion},
	))
	// A search finds bare packets among other bytes, but at a risk that the right framing does not have.
	safer := current.Framing == framing.Length{} && len(other.packets) >= len(now.packets)
	// Damage to a sync pattern costs a packet that a prefix would keep, so a few more prove nothing.
	farMore := 4*len(other.packets) > 5*len(now.packets)
	if other.beats(now) && (!now.works() || farMore || safer) {
		return other
	}
	return now
}

func (a *advice) onFraming(current, better framing.Format) {
	otherFraming := better.Framing != current.Framing
	otherPattern := better.Framing == framing.Sync{} && !bytes.Equal(better.Sync, current.Sync)
	if otherFraming || otherPattern || better.Prefix != current.Prefix {
		a.because("the bytes look like %s", describe(better))
	}
	if otherFraming || otherPattern {
		a.try("--framing %s", better.Framing.Name())
	}
	if otherPattern && (current.Sync != nil || string(better.Sync) != framing.DefaultSync) {
		a.try("--sync %X", better.Sync)
	}
	if otherFraming && current.Sync != nil && string(current.Sync) != framing.DefaultSync {
		a.because("--sync must be left out")
	}
	if better.Prefix != current.Prefix {
		a.try("--skip-prefix %d", better.Prefix)
	}
	if better.AnyVersion && !current.AnyVersion {
		a.because("the headers' version bits are not 0")
		a.try("--any-version")
	}
}

func describe(format framing.Format) string {
	switch {
	case format.Framing.Delimited():
		return "packets in " + strings.ToUpper(format.Framing.Name()) + " frames"
	case format.Framing == framing.Sync{}:
		return fmt.Sprintf("packets behind the sync pattern %X", format.Sync)
	case format.Prefix > 0:
		return fmt.Sprintf("packets that each follow %d other bytes", format.Prefix)
	}
	return "bare packets with no sync pattern"
}

func (a *advice) onSize(current framing.Format, packets [][]byte) {
	longest := 0
	for _, packet := range packets {
		longest = max(longest, len(packet)-packed.PrimaryHeaderSize)
	}
	if longest > current.MaxData {
		a.because("packets declare up to %d data bytes, over the limit of %d", longest, current.MaxData)
		a.try("--max-data-bytes %d", longest)
	}
}

// onChecksum names the checksum that holds for packets of a type, and the APIDs that have none.
func (a *advice) onChecksum(current framing.Format, kind packed.PacketType, packets [][]byte) {
	required, flag := current.Telemetry, "--checksum"
	if kind == packed.Telecommand {
		required, flag = current.Telecommand, "--telecommand-checksum"
	}
	found, without := surveyByAPID(current, kind, packets)
	name := strings.ToLower(kind.String())
	switch {
	case required == checksum.None:
	case found == checksum.None && len(without) > 0:
		a.because("%s packets fail %v, and every other checksum: check the wiring and --baud if they should have one, "+
			"and otherwise leave out --check-crc and %s", name, required, flag)
		a.try("%s none", flag)
	case found != checksum.None && found != required:
		a.because("%s packets fail %v, and pass %v", name, required, found)
		a.try("%s %v", flag, found)
	}
	if required != checksum.None && found != checksum.None && len(without) > 0 {
		a.because("some APIDs have no such checksum")
		a.try("--unchecked-apids %s", uncheckedList(current, without))
	}
}

// surveyByAPID returns the checksum that most checked packets of a type have, and the APIDs that do not have it.
func surveyByAPID(
	current framing.Format, kind packed.PacketType, packets [][]byte,
) (found checksum.Checksum, without []packed.APID) {
	surveys := map[packed.APID]*checksum.Survey{}
	for _, packet := range packets {
		if packed.TypeOf(packet) != kind || current.Of(packet) == checksum.None {
			continue
		}
		apid := packed.APIDOf(packet)
		if surveys[apid] == nil {
			surveys[apid] = new(checksum.Survey)
		}
		surveys[apid].Add(packet)
	}
	apids := slices.Sorted(maps.Keys(surveys))
	votes := map[checksum.Checksum]uint64{}
	for _, apid := range apids {
		own, held := surveys[apid].Best()
		votes[own] += held
		if votes[own] > votes[found] {
			found = own
		}
	}
	for _, apid := range apids {
		// One failure among packets that pass is damage, and no reason to stop checking.
		isEvidence := surveys[apid].Packets() >= 3 || found == checksum.None
		if own, _ := surveys[apid].Best(); isEvidence && (own != found || own == checksum.None) {
			without = append(without, apid)
		}
	}
	return found, without
}

func uncheckedList(current framing.Format, more []packed.APID) string {
	if current.Unchecked != nil {
		more = slices.AppendSeq(more, current.Unchecked.All)
	}
	var texts []string
	for _, apid := range slices.Sorted(slices.Values(more)) {
		texts = append(texts, strconv.Itoa(int(apid)))
	}
	return strings.Join(texts, ",")
}

// Guess says what to check on a live link that gives no frames, when Advise has nothing to offer.
// counts are those of the bytes since the last good frame.
func Guess(sample []byte, current framing.Format, counts framing.Counts) string {
	hasPattern := current.Framing == framing.Sync{} && bytes.Contains(sample, current.Sync)
	switch {
	case looksLikeText(sample) && !hasPattern:
		return fmt.Sprintf("the bytes look like text, ending %q: the board may be in a boot loader or a shell, "+
			"or this may be its debug port; if not, check the baud rate (--baud) and the framing (--framing)",
			sample[max(len(sample)-40, 0):])
	case hasPattern && counts.BadCRC > 0:
		return "frames arrive and fail their checksum: check the wiring and --baud, and what --checksum the board uses"
	case hasPattern && counts.TimedOut > 0:
		return "frames begin and stop short: " +
			"check that the length field is the data's length minus one, or raise --frame-timeout"
	}
	return "no frame can be found in the bytes: " +
		"check the baud rate (--baud), --parity and the framing (--framing, --sync)"
}

func looksLikeText(b []byte) bool {
	const escape = 0x1B
	printable := 0
	for _, c := range b {
		if ' ' <= c && c <= '~' || c == '\n' || c == '\r' || c == '\t' || c == escape {
			printable++
		}
	}
	return printable*10 >= len(b)*9
}
