package schedule

import "math"

const (
	// precision is the ratio to within which a multiplier is sought.
	precision = 1.1
	// multiplierRange is the ratio of the greatest multiplier to the least
	// above zero.
	multiplierRange = 1e18
	// maxProbes is more than any search within that range needs.
	maxProbes = 32
)

// bracket narrows two multipliers, of which the lower plans too much and the
// higher does not, until they are close. It strides out from the guess, then
// bisects.
func (p *plan) bracket(over, within, guess float64, tooMuch func(*plan) bool) (float64, float64) {
	least, stride := p.dearest/multiplierRange, precision
	for range maxProbes {
		low := max(over, least)
		if within <= low*precision*(1+1e-9) {
			break
		}
		if guess <= low || guess >= within {
			guess, stride = math.Sqrt(low)*math.Sqrt(within), multiplierRange
		}
		p.solve(guess)
		if tooMuch(p) {
			over, guess = guess, guess*stride
		} else {
			within, guess = guess, guess/stride
		}
		stride *= stride
	}
	return over, within
}
