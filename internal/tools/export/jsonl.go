package export

import (
	"encoding/json"
	"io"
	"strconv"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/datatype"
	"github.com/umbilical-ccsds/umbilical/internal/packet/segment"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// jsonLines writes one JSON object for each packet.
type jsonLines struct {
	streaming
	*table
	to   io.Writer
	keys [][]byte // each column's quoted name and a colon
	line []byte

	named      *dictionary.Shape // of the latest packet
	quotedName []byte
}

func newJSONLines(t *table, to io.Writer) *jsonLines {
	j := &jsonLines{table: t, to: to}
	for _, c := range t.columns {
		j.keys = append(j.keys, append(appendJSON(nil, c.name), ':'))
	}
	return j
}

func appendJSON[T string | []string | map[string]string](b []byte, value T) []byte {
	text, _ := json.Marshal(value)
	return append(b, text...)
}

func (j *jsonLines) write(packet []byte, rows []dictionary.Row) error {
	b := append(j.line[:0], `{"apid":`...)
	b = strconv.AppendInt(b, int64(j.apid), 10)
	b = append(b, `,"sequence":`...)
	b = strconv.AppendInt(b, int64(packed.SequenceCountOf(packet)), 10)
	if instant, ok := timeOf(rows); ok {
		b = append(b, `,"time":"`...)
		b = instant.AppendUTC(b)
		b = append(b, '"')
	}

	b = append(b, `,"values":{`...)
	var alarms map[string]string
	for column, v := range j.values(rows) {
		if b[len(b)-1] != '{' {
			b = append(b, ',')
		}
		b = append(b, j.keys[column]...)
		b = v.appendJSON(b)
		if v.field.Limits != nil {
			alarms = v.addAlarm(alarms)
		}
	}
	b = append(b, '}')

	if alarms != nil {
		b = append(b, `,"limits":`...)
		b = appendJSON(b, alarms)
	}
	if invalid := j.invalid(rows); invalid != nil {
		b = append(b, `,"invalid":`...)
		b = appendJSON(b, invalid)
	}
	if isShort(rows) {
		b = append(b, `,"short":true`...)
	}
	b = j.appendMatch(b, packet, rows)
	j.line = append(b, "}\n"...)
	_, err := j.to.Write(j.line)
	return err
}

// appendMatch adds the keys that say what a packet was taken for.
func (j *jsonLines) appendMatch(b, packet []byte, rows []dictionary.Row) []byte {
	if shape := rows[0].Shape; shape != j.named {
		j.named = shape
		j.quotedName = appendJSON(j.quotedName[:0], nameOf(rows))
	}
	b = append(b, `,"packet":`...)
	b = append(b, j.quotedName...)
	if mark := segment.Mark(packet); mark != "" {
		b = append(b, `,"segment":"`...)
		b = append(b, mark...)
		b = append(b, '"')
	}
	if others := otherMatches(rows); others != nil {
		b = append(b, `,"also_matches":`...)
		b = appendJSON(b, others)
	}
	return b
}

var alarmNames = map[datatype.LimitState]string{datatype.Warning: "warning", datatype.Critical: "critical"}

// addAlarm notes a valid value that is outside its limits. As with append, alarms may be nil.
func (v value) addAlarm(alarms map[string]string) map[string]string {
	worst := datatype.NoLimits
	for element := range v.elements() {
		worst = max(worst, v.row.LimitState(v.cell, element))
	}
	if worst <= datatype.Nominal || v.row.State(v.cell) != dictionary.Valid {
		return alarms
	}
	if alarms == nil {
		alarms = map[string]string{}
	}
	alarms[v.name] = alarmNames[worst]
	return alarms
}

func (v value) appendJSON(b []byte) []byte {
	if v.isPlainNumber() {
		return orNull(v.appendPlainNumber(b))
	}
	if !v.isList() {
		return v.appendJSONElement(b, 0)
	}
	b = append(b, '[')
	for element := range v.elements() {
		if element > 0 {
			b = append(b, ',')
		}
		b = v.appendJSONElement(b, element)
	}
	return append(b, ']')
}

func (v value) appendJSONElement(b []byte, element int) []byte {
	if text, isText := v.text(element); isText {
		return appendJSON(b, text)
	}
	return orNull(v.appendNumber(b, element))
}

// orNull adds null in place of a number that was not finite.
func orNull(b []byte, finite bool) []byte {
	if !finite {
		return append(b, "null"...)
	}
	return b
}
