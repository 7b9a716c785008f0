package schedule

import "testing"

func TestIncomeIsInferredWhateverIsCarriedOver(t *testing.T) {
	const income, ceiling = 700, 3000
	var b budget
	p := Problem{Interval: period, Allowance: ceiling}
	for call := range 100 {
		b.open(&p)
		if call >= 40 && (b.income < income-1 || b.income > income+1) {
			t.Fatalf("call %d infers %g, want %d", call, b.income, income)
		}
		// Whole packets go out for a while; then the sender idles at the cap.
		short := call < 60
		if short {
			p.Allowance %= packetSize
		}
		b.close(p.Now, p.Allowance, short)
		p.Now, p.Allowance = p.Now+period, min(p.Allowance+income, ceiling)
	}
}
