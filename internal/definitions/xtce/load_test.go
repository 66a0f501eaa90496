package xtce_test

import "github.com/umbilical-ccsds/umbilical/internal/testkit/loadtest"

var (
	loader = loadtest.Loader{}

	load    = loader.Load
	check   = loader.Check
	refused = loader.Refused
	fuzz    = loader.Fuzz
	decode  = loadtest.Decode
)

const nextFile = loadtest.NextFile
