package textio

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"dragoman/internal/lang"
)

// wholeShape leaves out 2,000 and 2.000, which are two in some countries and two thousand in others.
var wholeShape = regexp.MustCompile(`^-?\d+([.,]00?|(\.\d+)?[eE]\+?\d\d?)?$`)

// WholeNumber reads a cell as a spreadsheet may show it: 12, 12.0, 1.2E+01, or in another script's digits.
func WholeNumber(cell string) (int64, error) {
	text := strings.Map(lang.PlainDigit, strings.TrimSpace(cell))
	if wholeShape.MatchString(text) {
		const exact = 1 << 53
		if n, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64); n == math.Trunc(n) && math.Abs(n) < exact {
			return int64(n), nil
		}
	}
	return 0, fmt.Errorf("%q is not a whole number in plain digits", cell)
}
