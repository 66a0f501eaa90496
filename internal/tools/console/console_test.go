package console_test

import (
	"encoding/json"
	"log/slog"
	"net/http"
	"slices"
	"strings"
	"sync"
	"testing"

	"go.uber.org/goleak"

	"github.com/umbilical-ccsds/umbilical/internal/input/settings"
	"github.com/umbilical-ccsds/umbilical/internal/testkit"
	"github.com/umbilical-ccsds/umbilical/internal/testkit/servicetest"
	"github.com/umbilical-ccsds/umbilical/internal/tools/console"
	"github.com/umbilical-ccsds/umbilical/services/downsampler"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

func serve(t *testing.T, service string, flags ...string) (url string) {
	set := settings.New()
	config := console.NewConfig(set)
	testkit.OK(t, set.Flags().Parse(append(flags, "--listen=127.0.0.1:0")))
	c := testkit.Must(config.Open([]string{service}, slog.New(slog.DiscardHandler)))
	var running sync.WaitGroup
	running.Go(func() { c.Run(t.Context()) })
	t.Cleanup(running.Wait)
	return c.URL()
}

// post sends the form's request. Each header is a name and then a value.
func post(t *testing.T, url, ticket string, headers ...string) (status int, body string) {
	t.Helper()
	command := `{
		"name": "Modify_Filter_Factor",
		"arguments": [{"name": "apid", "value": "1"}, {"name": "filter_factor", "value": "3"}],
		"confirmed": "` + ticket + `"
	}`
	request := testkit.Must(http.NewRequest(http.MethodPost, url+"/command", strings.NewReader(command)))
	request.Header.Set("Content-Type", "application/json")
	for pair := range slices.Chunk(headers, 2) {
		request.Header.Set(pair[0], pair[1])
	}
	request.Host = request.Header.Get("Host")
	return testkit.Fetch(t, http.DefaultClient, request)
}

func TestOnlyItsOwnPageCanCommandAndOnlyOnce(t *testing.T) {
	s := servicetest.Start(t, downsampler.Component, "--filter=1:1")
	url := serve(t, s.Address, "--allow-host=bench.test")
	var checked struct{ Ticket string }
	_, body := post(t, url, "", "Host", "bench.test")
	testkit.OK(t, json.Unmarshal([]byte(body), &checked))

	for _, headers := range [][]string{
		{"Origin", "http://other.test"},
		{"Origin", "null"},
		{"Origin", "http://127.0.0.1:1"},
		{"Sec-Fetch-Site", "same-site"},
		{"Host", "other.test", "Origin", "http://other.test"},
		{"Content-Type", "text/plain"},
	} {
		status, body := post(t, url, checked.Ticket, headers...)
		if status != http.StatusForbidden && status != http.StatusBadRequest {
			t.Errorf("with %v: %d %s", headers, status, body)
		}
	}
	_, body = post(t, url, checked.Ticket, "Origin", url, "Sec-Fetch-Site", "same-origin")
	testkit.Says(t, body, `"succeeded":true`)
	_, body = post(t, url, checked.Ticket)
	testkit.Says(t, body, "was not sent again")
	testkit.Equal(t, "commands executed", strings.Count(s.Log.String(), "msg=command"), 1)
}

func TestAnObserverMayLookAndNotCommand(t *testing.T) {
	const token = "0123456789abcdef"
	tokenFile := testkit.File(t, t.TempDir(), "tokens", token)
	url := serve(t, servicetest.Start(t, downsampler.Component).Address, "--observer-tokens", tokenFile)
	request := testkit.Must(http.NewRequest(http.MethodGet, url, nil))
	anonymous, _ := testkit.Fetch(t, http.DefaultClient, request)
	request.SetBasicAuth("", token)
	looking, _ := testkit.Fetch(t, http.DefaultClient, request)
	commanding, _ := post(t, url, "", "Authorization", "Bearer "+token)
	testkit.Equal(t, "looking without the token", anonymous, http.StatusUnauthorized)
	testkit.Equal(t, "looking with it", looking, http.StatusOK)
	testkit.Equal(t, "commanding with it", commanding, http.StatusForbidden)
}
