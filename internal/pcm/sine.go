package pcm

// Filters, windows and tones are designed in fixed point, with Unit standing for 1.
const (
	UnitShift = 30
	Unit      = 1 << UnitShift
	pi        = 3373259426
)

// SinPi returns sin(πx) for x ≥ 0, by Taylor's series on a quarter turn.
func SinPi(x int64) int64 {
	sign := 1 - 2*(x>>UnitShift&1)
	x &= Unit - 1
	angle := min(x, Unit-x) * pi >> UnitShift
	square := angle * angle >> UnitShift
	sum := int64(0)
	for _, c := range [...]int64{Unit / 39916800, Unit / 362880, Unit / 5040, Unit / 120, Unit / 6, Unit} {
		sum = c - sum*square>>UnitShift
	}
	return sign * (sum * angle >> UnitShift)
}
