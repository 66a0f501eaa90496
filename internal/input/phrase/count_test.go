package phrase

import "testing"

func TestCount(t *testing.T) {
	for _, c := range []struct{ got, want string }{
		{Count(0, "packet"), "0 packets"},
		{Count(1, "packet"), "1 packet"},
		{Count(2, "byte of noise"), "2 bytes of noise"},
	} {
		if c.got != c.want {
			t.Errorf("got %q, want %q", c.got, c.want)
		}
	}
}
