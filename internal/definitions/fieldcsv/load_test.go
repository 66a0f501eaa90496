package fieldcsv_test

import (
	"github.com/umbilical-ccsds/umbilical/internal/definitions"
	"github.com/umbilical-ccsds/umbilical/internal/packet/byapid"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/loadtest"
)

var (
	loader = forAPID1()

	load    = loader.Load
	check   = loader.Check
	refused = loader.Refused
	fuzz    = loader.Fuzz
)

func forAPID1() loadtest.Loader {
	apids := make([]byapid.Set, 1)
	apids[0].Add(1)
	return loadtest.Loader{Options: definitions.Options{APIDs: apids}}
}
