package fieldcsv

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/umbilical-ccsds/umbilical/internal/input/numeral"
)

var (
	// exponentForm matches a whole number as a spreadsheet's scientific format writes it: 3.2E+01, or 3,2E+01.
	exponentForm = regexp.MustCompile(`^\+?(\d{1,20})(?:[.,](\d{1,20}))?[eE]([+-]?\d{1,3})$`)
	// zeroDecimals matches 16,0 and 16,00. With three zeros it may be thousands.
	zeroDecimals = regexp.MustCompile(`^(\d+),0{1,2}$`)
	decimalForm  = regexp.MustCompile(`^[+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d+)?$`)
	// maybeThousands matches 1,250 and 1.250, each of which is a little over one in some countries
	// and over a thousand in others.
	maybeThousands = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}([.,])\d{3}$`)
)

// parseWhole reads a whole number within a range. It is rounded if its digits stop short of the units,
// as those of 1.02E+03 do: a spreadsheet saves 1024 so.
func parseWhole(text string, least, greatest int) (n int, rounded bool, err error) {
	plain := zeroDecimals.ReplaceAllString(text, "$1")
	if match := exponentForm.FindStringSubmatch(text); match != nil {
		decimals, exponent := match[2], match[3]
		exact, ok := new(big.Rat).SetString(strings.Replace(text, ",", ".", 1))
		if ok && exact.IsInt() {
			plain = exact.Num().String()
		}
		power, _ := strconv.Atoi(exponent)
		rounded = power > len(decimals)
	}
	n, err = numeral.ParseWithin(plain, least, greatest)
	if err != nil {
		return 0, false, fmt.Errorf("%q is not a whole number from %d to %d", text, least, greatest)
	}
	return n, rounded, nil
}

// parseReal reads a finite number, with a point or a comma before its decimals.
// A point is never in doubt unless the sheet is from a country that writes decimal commas.
func parseReal(text string, decimalCommas bool) (float64, error) {
	const minusSign = "\u2212"
	plain := strings.ReplaceAll(text, minusSign, "-")
	if match := maybeThousands.FindStringSubmatch(plain); match != nil && (decimalCommas || match[1] == ",") {
		return 0, fmt.Errorf("%q may have decimals or thousands: write %s0 or %s",
			text, plain, strings.Replace(plain, match[1], "", 1))
	}
	x, err := strconv.ParseFloat(strings.Replace(plain, ",", ".", 1), 64)
	if err != nil || !decimalForm.MatchString(plain) {
		return 0, errors.New(strconv.Quote(text) + " is not a number: write one such as 0.5 or 1.2E-3")
	}
	return x, nil
}
