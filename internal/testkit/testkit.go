// Package testkit has what tests in many packages need. Only tests and benchmarks import it.
//
// Start at [Equal] and [Says], which check, and [Eventually], which waits. packets.go makes packets,
// and far.go stands at the other end of a port. coretest drives a core, and servicetest a whole service.
// loadtest and commandtest load the definitions that a test gives as text.
package testkit

import (
	"bytes"
	"fmt"
	"reflect"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"google.golang.org/protobuf/testing/protocmp"
)

// Must returns a value, and panics on an error. It is for steps that a test is not about.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// OK fails the test on an error.
func OK(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// sameValue compares all fields, messages as protobuf does, and errors by identity.
// An empty slice or map equals a nil one.
var sameValue = cmp.Options{
	cmp.Exporter(func(reflect.Type) bool { return true }),
	protocmp.Transform(),
	cmpopts.EquateEmpty(),
	cmpopts.EquateErrors(),
	cmpopts.EquateNaNs(),
	// This one only makes long byte slices quick to compare.
	cmp.FilterValues(func(a, b []byte) bool { return len(a) > 0 && len(b) > 0 }, cmp.Comparer(bytes.Equal)),
}

// Equal fails the test unless two values are the same.
func Equal[T any](t testing.TB, what string, got, want T) {
	t.Helper()
	if !cmp.Equal(got, want, sameValue) {
		t.Errorf("%s (-want +got):\n%.4000s", what, cmp.Diff(want, got, sameValue))
	}
}

// Matches reports whether text has a pattern, in which ... stands for anything within a line.
func Matches(text, pattern string) bool {
	return regexp.MustCompile(strings.ReplaceAll(regexp.QuoteMeta(pattern), `\.\.\.`, ".*")).MatchString(text)
}

// Says fails the test unless a text or an error has each pattern.
func Says[T any](t testing.TB, subject T, patterns ...string) {
	t.Helper()
	text := fmt.Sprint(subject)
	for _, pattern := range patterns {
		if !Matches(text, pattern) {
			t.Errorf("%q is not in:\n%.4000s", pattern, text)
		}
	}
}
