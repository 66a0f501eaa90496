package client_test

import (
	"context"
	"errors"
	"testing"

	"go.uber.org/goleak"
	"google.golang.org/grpc/codes"

	"github.com/umbilical-ccsds/umbilical/internal/service/access"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/internal/tools/client"
	"github.com/umbilical-ccsds/umbilical/services/downsampler"
	"github.com/umbilical-ccsds/umbilical/services/serialbridge"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func TestAnErrorNamesTheAddressAndHasItsCode(t *testing.T) {
	address := testkit.FreeAddress()
	c := testkit.Must(client.New(address, new(access.Config)))
	defer c.Close()
	err := c.Healthy(t.Context())
	var failure *client.Error
	if !errors.As(err, &failure) {
		t.Fatalf("got %v, want a *client.Error", err)
	}
	testkit.Equal(t, "the code", failure.Code, codes.Unavailable)
	testkit.Says(t, err, address+": ")
}

func TestOnlyABridgeHasALink(t *testing.T) {
	address := testkit.FreeAddress()
	bridge := servicetest.Start(t, serialbridge.Component, "--port=tcp-listen://"+address)
	testkit.Says(t, testkit.Must(bridge.Link(t.Context(), bridge.Status())).GetPort(), address)

	other := servicetest.Start(t, downsampler.Component)
	if link := testkit.Must(other.Link(t.Context(), other.Status())); link != nil {
		t.Errorf("a downsampler has the link %v", link)
	}
}

func TestRetryEndsWhenDoneOrCancelled(t *testing.T) {
	attempts := 0
	client.Retry(t.Context(), func() bool {
		attempts++
		return attempts == 2
	})
	testkit.Equal(t, "attempts until done", attempts, 2)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	attempts = 0
	client.Retry(ctx, func() bool {
		attempts++
		cancel()
		return false
	})
	testkit.Equal(t, "attempts until cancelled", attempts, 1)
}
