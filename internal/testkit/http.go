package testkit

import (
	"io"
	"net/http"
	"testing"
)

// Fetch makes a request on a connection of its own, and returns the status and the body.
func Fetch(t testing.TB, client *http.Client, request *http.Request) (status int, body string) {
	t.Helper()
	request.Close = true
	response, err := client.Do(request)
	OK(t, err)
	defer response.Body.Close()
	return response.StatusCode, string(Must(io.ReadAll(response.Body)))
}
