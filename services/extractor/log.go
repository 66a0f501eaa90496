package extractor

import (
	"log/slog"
	"strings"
	"time"

	"github.com/umbilical-ccsds/umbilical/internal/definitions/dictionary"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/packet/segment"
	"github.com/umbilical-ccsds/umbilical/internal/system/loglimit"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
)

// doubtLog tells of packets that could not be decoded with certainty. Each kind of line has its own limit.
type doubtLog struct {
	log                          *slog.Logger
	ambiguities, losses, unloads loglimit.Throttle
	segmented                    byapid.Set // the APIDs whose segments have been told of
}

func newDoubtLog(log *slog.Logger) *doubtLog { return &doubtLog{log: log} }

func (l *doubtLog) ambiguous(packet []byte, rows []dictionary.Row) {
	if suppressed, ok := l.ambiguities.Allow(time.Now()); ok {
		l.warn("a packet matches more than one definition", suppressed, packet,
			slog.String("definitions", strings.Join(dictionary.Matches(rows), ", ")))
	}
}

func (l *doubtLog) unloaded(packet []byte, shape *dictionary.Shape) {
	if suppressed, ok := l.unloads.Allow(time.Now()); ok {
		l.warn("a packet's definition could not be loaded", suppressed, packet, slog.String("definition", shape.Name))
	}
}

// segment tells of the first segment of each APID.
func (l *doubtLog) segment(packet []byte) {
	if apid := packed.APIDOf(packet); !l.segmented.Has(apid) {
		l.segmented.Add(apid)
		l.warn("segments are decoded as if they were whole", 0, packet,
			slog.String("fix", "if the definitions are of the wholes, give --segments join"))
	}
}

func (l *doubtLog) lost(loss segment.Loss) {
	l.losses.Log(l.log, slog.LevelWarn, "a segmented whole is lost",
		slog.Int("apid", int(loss.APID)),
		slog.Int("sequence", int(loss.Count)),
		slog.String("cause", loss.Cause.String()))
}

func (l *doubtLog) warn(message string, suppressed uint64, packet []byte, detail slog.Attr) {
	loglimit.Write(l.log, slog.LevelWarn, message, suppressed,
		slog.Int("apid", int(packed.APIDOf(packet))),
		slog.Int("sequence", int(packed.SequenceCountOf(packet))),
		detail)
}
