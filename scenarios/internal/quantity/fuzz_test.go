package quantity

import (
	"math"
	"testing"
)

func FuzzQuantities(f *testing.F) {
	for _, seed := range []string{
		"20 µs", "1.5e3ms", "2 Mbit/s", "2MBps", "1,5kB", "4KiB", "5%", "-3dB", "20dBm", "2.4GHz", "3km/h", "10m",
		"352x288", "qcif", "30000:1001", "29.97", "nan", "1e999999999999s", "0",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		const finite = math.MaxFloat64
		expectWithin(t, text, Time, 0, MaxTime)
		expectWithin(t, text, Rate, 1, MaxRate)
		expectWithin(t, text, Size, 0, math.MaxInt64)
		expectWithin(t, text, Probability, 0, 1)
		expectWithin(t, text, Decibels, -finite, finite)
		expectWithin(t, text, Power, 0, finite)
		expectWithin(t, text, Frequency, 0, finite)
		expectWithin(t, text, Distance, 0, finite)
		expectWithin(t, text, Speed, 0, finite)
		expectWithin(t, text, func(text string) (float64, error) { return Number(text, -1, 7) }, -1, 7)
		expectWithin(t, text, func(text string) (int, error) { return Count(text, 2, 7) }, 2, 7)
		if size, err := PictureSize(text); err == nil && min(size.Width, size.Height) < 1 {
			t.Errorf("%q is a picture of %v", text, size)
		}
		if rate, err := FrameRate(text); err == nil && min(rate.Frames, rate.Seconds) < 1 {
			t.Errorf("%q is a frame rate of %v", text, rate)
		}
	})
}

func expectWithin[T ~int | ~int64 | ~float64](t *testing.T, text string, parse func(string) (T, error), least, most T) {
	t.Helper()
	value, err := parse(text)
	if within := value >= least && value <= most; err == nil && !within {
		t.Errorf("%q is accepted as the %T %[2]v", text, value)
	}
}
