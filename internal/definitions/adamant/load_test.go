package adamant_test

import "github.com/umbilical-ccsds/umbilical/internal/testkit/loadtest"

var (
	loader = loadtest.Loader{}

	loadFrom = loader.LoadFrom
	load     = loader.Load
	check    = loader.Check
	refused  = loader.Refused
	fuzz     = loader.Fuzz
	decode   = loadtest.Decode
)
