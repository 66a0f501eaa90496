package testkit

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/component"
)

// Missions are the folders of real recordings in UMBILICAL_CAPTURES.
var Missions = []string{"clipper", "ctim", "idex", "jpss"}

// Capture returns the path of one of a mission's files, or skips the test.
func Capture(t testing.TB, mission, name string) string {
	t.Helper()
	folder := os.Getenv("UMBILICAL_CAPTURES")
	if folder == "none" {
		t.Skip("it needs real recordings, and UMBILICAL_CAPTURES says that this machine has none")
	}
	if folder == "" {
		Skip(t, "it needs real recordings: set UMBILICAL_CAPTURES to their folder")
	}
	return filepath.Join(folder, mission, name)
}

// CapturedPackets returns a mission's packets.
func CapturedPackets(t testing.TB, mission string) [][]byte {
	t.Helper()
	return slices.Collect(component.SpacePacket.Split(Must(os.ReadFile(Capture(t, mission, "packets.bin")))))
}

// CapturedRows returns one of a mission's CSV files, without its header.
func CapturedRows(t testing.TB, mission, name string) [][]string {
	t.Helper()
	file := Must(os.Open(Capture(t, mission, name)))
	defer file.Close()
	return Must(csv.NewReader(file).ReadAll())[1:]
}

// Series holds the raw values of each field, by "APID NAME".
type Series map[string][]float64

// Add appends a value.
func (s Series) Add(apid int, name string, value float64) {
	key := strconv.Itoa(apid) + " " + name
	s[key] = append(s[key], value)
}

// Compare checks the count, first, last, least, greatest and sum of every field in a mission's expected.csv.
func (s Series) Compare(t testing.TB, mission string) {
	t.Helper()
	for _, row := range CapturedRows(t, mission, "expected.csv") {
		values := s[row[0]+" "+row[1]]
		if len(values) == 0 {
			t.Fatalf("APID %s has no %s", row[0], row[1])
		}
		sum := 0.0
		for _, value := range values {
			sum += value
		}
		first, last := values[0], values[len(values)-1]
		for i, got := range []float64{float64(len(values)), first, last, slices.Min(values), slices.Max(values), sum} {
			const sumColumn = 5 // Only a sum depends on the order of its additions.
			want := Must(strconv.ParseFloat(row[2+i], 64))
			beyondRounding := math.Abs(got-want) > 1e-9*math.Abs(want)
			if got != want && (i != sumColumn || beyondRounding) {
				t.Fatalf("APID %s, %s: column %d is %v, want %v", row[0], row[1], 2+i, got, want)
			}
		}
	}
}
