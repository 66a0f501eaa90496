package datatype

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

// Each field is checked against one that is read bit by bit.
func TestAFieldAtAnyOffsetReadsBackAndTouchesNothingElse(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		f := Field{
			Kind:   []Kind{Unsigned, Signed}[random.IntN(2)],
			Bits:   1 + random.IntN(64),
			Offset: random.IntN(40),
		}
		before := make([]byte, (f.Offset+f.Bits+7)/8+random.IntN(3))
		for i := range before {
			before[i] = byte(random.Uint32())
		}
		var want uint64
		for bit := f.Offset; bit < f.Offset+f.Bits; bit++ {
			want = want<<1 | uint64(before[bit/8]>>(7-bit%8)&1)
		}
		if f.Kind == Signed {
			want = uint64(int64(want<<(64-f.Bits)) >> (64 - f.Bits))
		}
		raw := f.Read(before, 0)
		if uint64(raw) != want {
			t.Fatalf("%d bits at %d of %X: read %X, want %X", f.Bits, f.Offset, before, raw, want)
		}
		parsed, err := f.Parse(string(f.AppendRaw(nil, raw)))
		after := slices.Clone(before)
		f.Write(after, 0, ^raw)
		changed := !bytes.Equal(after, before)
		f.Write(after, 0, parsed)
		if err != nil || !changed || !bytes.Equal(after, before) {
			t.Fatalf("%d bits at %d of %X: written back as %X, %v", f.Bits, f.Offset, before, after, err)
		}
	}
}
