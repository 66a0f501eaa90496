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

// longestInteger bounds the text of a number, and so the work of converting it.
const longestInteger = 200

var (
	adaBased     = regexp.MustCompile(`^(\d{1,2})#([0-9a-f]+)#$`)
	zeroFraction = regexp.MustCompile(`^(\d+)\.0{1,2}$`) // 1.000 may be a thousand
	prefixBases  = map[string]int{"0x": 16, "0o": 8, "0b": 2}
)

// ParseInteger reads a whole number as people write one: 1_000, 0xFF, 0b101,
// Ada's 16#FF#, or a spreadsheet's 16.0. A leading zero does not mean octal.
func ParseInteger(text string) (*big.Int, bool) {
	if len(text) > longestInteger {
		return nil, false
	}
	text = strings.ToLower(strings.ReplaceAll(strings.TrimSpace(text), "_", ""))
	unsigned, negative := strings.CutPrefix(text, "-")
	if !negative {
		unsigned = strings.TrimPrefix(text, "+")
	}
	base, digits := splitBase(unsigned)
	if base < 2 || base > 16 || strings.ContainsAny(digits, "+-") {
		return nil, false
	}
	n, ok := new(big.Int).SetString(digits, base)
	if ok && negative {
		n.Neg(n)
	}
	return n, ok
}

// splitBase takes the notation off a number that is in lower case and has no sign.
func splitBase(text string) (base int, digits string) {
	prefix := text[:min(2, len(text))]
	if base, ok := prefixBases[prefix]; ok {
		return base, text[len(prefix):]
	}
	if match := adaBased.FindStringSubmatch(text); match != nil {
		base, _ = strconv.Atoi(match[1])
		return base, match[2]
	}
	if match := zeroFraction.FindStringSubmatch(text); match != nil {
		return 10, match[1]
	}
	return 10, text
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
	unspaced := strings.Join(strings.Fields(text), "")
	digits := strings.TrimPrefix(strings.ToLower(unspaced), "0x")
	for i, r := range digits {
		isDigit := '0' <= r && r <= '9' || 'a' <= r && r <= 'f'
		if !isDigit {
			return nil, fmt.Errorf("bad hex: digit %d is %q: use only 0-9 and a-f", i+1, r)
		}
	}
	if len(digits)%2 != 0 {
		return nil, fmt.Errorf("bad hex: there are %d digits: write two for each byte", len(digits))
	}
	return hex.DecodeString(digits)
}
