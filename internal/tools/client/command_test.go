package client_test

import (
	"testing"

	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	"github.com/umbilical-ccsds/umbilical/pkg/packed"
	pb "github.com/umbilical-ccsds/umbilical/proto/umbilical/v1"
	"github.com/umbilical-ccsds/umbilical/services/downsampler"
	"github.com/umbilical-ccsds/umbilical/services/paramstore"
)

func startDownsampler(t *testing.T) (*servicetest.Service, *pb.DescribeResponse) {
	s := servicetest.Start(t, downsampler.Component, "--filter=11:1")
	return s, testkit.Must(s.Describe(t.Context(), false))
}

func TestNamesMayBeInAnyCaseAndOrder(t *testing.T) {
	_, description := startDownsampler(t)
	command := testkit.Must(client.BuildCommand(description, "modify-filter-factor", []client.Argument{
		{Name: "FILTER-FACTOR", Value: "5"},
		{Name: "apid", Value: "11"},
	}))
	testkit.Equal(t, "the command", command, packed.Command{ID: 1000, Args: []byte{0, 11, 0, 5}})
}

func TestEveryMistakeInACommandIsReported(t *testing.T) {
	_, description := startDownsampler(t)
	_, err := client.BuildCommand(description, "Modify_Filter_Facter", nil)
	testkit.Says(t, err, "has no command...did you mean Modify_Filter_Factor?")

	_, err = client.BuildCommand(description, "Modify_Filter_Factor", []client.Argument{
		{Name: "apid", Value: "2048"},
		{Name: "apid", Value: "1"},
		{Name: "factor", Value: "1"},
	})
	testkit.Says(t, err,
		"apid: ...0 to 2047",
		"apid is given twice",
		`there is no argument "factor": did you mean filter_factor?`,
		"filter_factor is missing")
}

func TestSendCommandTellsSuccessFromFailure(t *testing.T) {
	s, description := startDownsampler(t)
	for _, c := range []struct {
		apid     byte
		succeeds bool
		event    string
	}{
		{apid: 11, succeeds: true, event: "Modified_Factor_Filter"},
		{apid: 12, succeeds: false, event: "Invalid_Apid"},
	} {
		command := packed.Command{ID: 1000, Args: []byte{0, c.apid, 0, 5}}
		outputs, succeeded, err := s.SendCommand(t.Context(), description, command)
		testkit.OK(t, err)
		testkit.Equal(t, "succeeded", succeeded, c.succeeds)
		testkit.Says(t, servicetest.Lines(outputs), c.event)
	}
}

func TestWhatAServiceCannotTakeIsExplained(t *testing.T) {
	store := servicetest.Start(t, paramstore.Component, "--table-bytes=8")
	_, err := store.SendPacket(t.Context(), store.Status(), testkit.Numbered(1, 0))
	testkit.Says(t, err, "is a paramstore, which has no StreamPackets")

	tooLong := packed.Command{Args: make([]byte, packed.MaxArgsSize+1)}
	_, _, err = store.SendCommand(t.Context(), store.Status(), tooLong)
	testkit.Says(t, err, "a command has at most ... argument bytes")
}
