// Package numeral reads whole numbers and hexadecimal bytes as people type them. Start with ParseInteger.
package numeral

import (
	"encoding/hex"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

var (
	adaBased     = regexp.MustCompile(`^(\d{1,2})#([0-9a-f]+)#$`)
	zeroFraction = regexp.MustCompile(`^(\d+)\.0{1,2}$`) // 1.000 may be a thousand
	prefixBases  = map[string]int{"0x": 16, "0o": 8, "0b": 2}
)

// ParseInteger reads a whole number as people write one: 1_000, 0xFF, 0b101,
// Ada's 16#FF#, or a spreadsheet's 16.0. A leading zero does not mean octal.
func ParseInteger(text string) (*big.Int, bool) {
	if len(text) > 200 {
		return nil, false
	}
	digits, negative := strings.CutPrefix(strings.ToLower(strings.ReplaceAll(strings.TrimSpace(text), "_", "")), "-")
	if !negative {
		digits = strings.TrimPrefix(digits, "+")
	}
	base := 10
	if prefixed, ok := prefixBases[digits[:min(2, len(digits))]]; ok {
		base, digits = prefixed, digits[2:]
	} else if m := adaBased.FindStringSubmatch(digits); m != nil {
		base, _ = strconv.Atoi(m[1])
		digits = m[2]
	} else if m := zeroFraction.FindStringSubmatch(digits); m != nil {
		digits = m[1]
	}
	if base < 2 || base > 16 || strings.ContainsAny(digits, "+-") {
		return nil, false
	}
	n, ok := new(big.Int).SetString(digits, base)
	if ok && negative {
		n.Neg(n)
	}
	return n, ok
}

// ParseWithin reads a whole number as ParseInteger does, and requires it to lie in a range.
func ParseWithin(text string, least, greatest int) (int, error) {
	n, ok := ParseInteger(text)
	if !ok || !n.IsInt64() || n.Int64() < int64(least) || n.Int64() > int64(greatest) {
		return 0, fmt.Errorf("%q is not a whole number from %d to %d", text, least, greatest)
	}
	return int(n.Int64()), nil
}

// ParseHex reads bytes written as hexadecimal digits, with any spaces and an optional 0x.
func ParseHex(text string) ([]byte, error) {
	digits := strings.TrimPrefix(strings.ToLower(strings.Join(strings.Fields(text), "")), "0x")
	if at := strings.IndexFunc(digits, func(r rune) bool { return (r < '0' || r > '9') && (r < 'a' || r > 'f') }); at >= 0 {
		return nil, fmt.Errorf("bad hex: digit %d is %q: use only 0-9 and a-f", at+1, []rune(digits[at:min(at+4, len(digits))])[0])
	}
	if len(digits)%2 != 0 {
		return nil, fmt.Errorf("bad hex: there are %d digits: write two for each byte", len(digits))
	}
	return hex.DecodeString(digits)
}
