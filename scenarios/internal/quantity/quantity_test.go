package quantity

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/picture"
)

func expect[T comparable](t *testing.T, parse func(string) (T, error), good map[string]T, bad map[string]string) {
	t.Helper()
	for text, want := range good {
		if got, err := parse(text); err != nil || got != want {
			t.Errorf("%q gives %v, %v; want %v", text, got, err, want)
		}
	}
	for text, want := range bad {
		if got, err := parse(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, %v; want an error with %q", text, got, err, want)
		}
	}
}

func TestTime(t *testing.T) {
	expect(t, Time, map[string]sim.Time{
		"20ms": 20e6, " 20 MS ": 20e6, "20 \u00b5s": 20e3, "20\u03bcs": 20e3, "20\u039cS": 20e3, "20\u00a0ms": 20e6, "1.5s": 15e8,
		".5s": 5e8, "2min": 120e9, "1e3ns": 1000, "0": 0, "-0s": 0, "0.0333333333333s": 33333333, "720h": MaxTime,
	}, map[string]string{
		"20": "has no unit", "1,5s": "comma", "-1s": "negative", "−1s": "negative", "5m": `unknown unit "m"`, "nan": "not a number",
		"inf": "not a number", "": "not a number", "721h": "limit", "1e999s": "too large", "1e99999999999999999999s": "too large",
		"0.1ns": "step of 1ns", "1e-999s": "too small", "1m30s": "unknown unit",
	})
}

func TestRate(t *testing.T) {
	expect(t, Rate, map[string]sim.Rate{
		"2Mbps": 2e6, "2mbps": 2e6, "2MBPS": 2e6, "2 Mbit/s": 2e6, "2 MBit/s": 2e6, "2Mb/s": 2e6, "2.1Mbps": 2_100_000, "360Kbps": 360e3,
		"1Gbps": 1e9, "300 bit/s": 300,
	}, map[string]string{
		"2": `"2" has no unit; write a rate such as "2Mbps" (bps, kbps, Mbps, Gbps)`, "2MBps": "bits or bytes", "2 MB/s": "bits or bytes",
		"2kBps": "bits or bytes", "2M": "unknown unit", "2Mibps": "unknown unit", "1,5Mbps": "comma", "1,000kbps": "comma",
		"0Mbps": "is zero", "0": "is zero", "-2Mbps": "negative", "1e30bps": "limits", "0.5bps": "limits",
	})
}

func TestSize(t *testing.T) {
	expect(t, Size, map[string]sim.Size{"1000B": 1000, "1000 bytes": 1000, "1.5kB": 1500, "1.001KB": 1001, "2KiB": 2048, "0B": 0},
		map[string]string{"1000": "no unit", "1000b": "bits or bytes", "1kb": "bits or bytes", "1.5B": "whole", "1e19B": "too large"})
}

func TestPlainNumbers(t *testing.T) {
	expect(t, Probability, map[string]float64{"0.05": 0.05, "5%": 0.05, "5 %": 0.05, "0": 0, "1": 1, "100%": 1, "1e-3": 0.001, "0.7%": 0.007},
		map[string]string{"5": "more than certain", "101%": "more than certain", "-0.1": "negative", "nan": "not a number", "0,05": "comma", "5pc": "unit"})
	expect(t, func(text string) (int, error) { return Count(text, 1, 31) }, map[string]int{"1": 1, "31": 31, "8.0": 8},
		map[string]string{"0": "from 1 to 31", "32": "out of range", "1.5": "fraction", "5 packets": "not a number", "1e300": "out of range"})
	expect(t, func(text string) (float64, error) { return Number(text, 0, 10) }, map[string]float64{"2.5": 2.5, "+1": 1},
		map[string]string{"11": "from 0 to 10", "inf": "not a number"})
}

func TestPictures(t *testing.T) {
	qcif := picture.Size{Width: 176, Height: 144}
	expect(t, PictureSize, map[string]picture.Size{"176x144": qcif, "176 × 144": qcif, "176X144": qcif, "QCIF": qcif},
		map[string]string{"176": "no picture size", "0x144": "no picture size", "-176x144": "no picture size"})
	ntsc := picture.FrameRate{Frames: 30000, Seconds: 1001}
	expect(t, FrameRate, map[string]picture.FrameRate{
		"30": {Frames: 30, Seconds: 1}, "30 fps": {Frames: 30, Seconds: 1}, "60/2": {Frames: 30, Seconds: 1}, "12.5": {Frames: 25, Seconds: 2},
		"29.97": ntsc, "29.970": ntsc, "30000/1001": ntsc, "30000:1001": ntsc, "23.976": {Frames: 24000, Seconds: 1001},
	}, map[string]string{"0": "range", "30/0": "range", "0/0": "range", "1e300": "range", "-30": "negative", "29,97": "comma", "nan": "not a number"})
}

func TestTimeAgreesWithTheStandardLibrary(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := fmt.Sprintf("%d.%03d%s", rapid.IntRange(0, 700).Draw(t, "whole"), rapid.IntRange(0, 999).Draw(t, "thousandths"),
			rapid.SampledFrom([]string{"us", "µs", "ms", "s", "h"}).Draw(t, "unit"))
		want, _ := time.ParseDuration(text)
		// The standard library truncates where Time rounds.
		if got, err := Time(text); err != nil || !(math.Abs(float64(got)-float64(want)) <= 1) {
			t.Fatalf("%q gives %d, %v; want %d", text, got, err, want)
		}
	})
}

func TestEverySpellingOfARateIsExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		bits := rapid.Int64Range(1, 1e13).Draw(t, "bits")
		for _, text := range []string{
			fmt.Sprintf("%dbps", bits),
			fmt.Sprintf("%d.%03d kbit/s", bits/1e3, bits%1e3),
			fmt.Sprintf("%d.%06dmbps", bits/1e6, bits%1e6),
			fmt.Sprintf("%de-9 Gb/s", bits),
		} {
			if got, err := Rate(text); err != nil || got != sim.Rate(bits) {
				t.Fatalf("%q gives %f, %v; want %d", text, got, err, bits)
			}
		}
	})
}

func TestWhatIsAcceptedIsInRange(t *testing.T) {
	texts := rapid.StringMatching(`[+-]?\d{0,20}(\.\d{0,20})?(e[+-]?\d{1,4})? ?(ms|h|Gbps|bps|%|GiB|B|/\d{1,10}|)`)
	rapid.Check(t, func(t *rapid.T) {
		text := texts.Draw(t, "text")
		span, _ := Time(text)
		size, _ := Size(text)
		if span < 0 || span > MaxTime || size < 0 || size > MaxSize {
			t.Fatalf("%q gives %d ns and %d bytes", text, span, size)
		}
		if rate, err := Rate(text); err == nil && (rate < 1 || rate > MaxRate) {
			t.Fatalf("%q gives the rate %v", text, rate)
		}
		if p, err := Probability(text); err == nil && (p < 0 || p > 1) {
			t.Fatalf("%q gives the probability %v", text, p)
		}
		if r, err := FrameRate(text); err == nil && (min(r.Frames, r.Seconds) < 1 || max(r.Frames, r.Seconds) >= math.MaxInt32) {
			t.Fatalf("%q gives the frame rate %+v", text, r)
		}
	})
}

func TestTimesInMessagesCanBeTypedBack(t *testing.T) {
	for _, text := range []string{"1.5µs", "59s", "1min", "90s", "100s", "60.000000001s", "90min", "720h"} {
		if value, err := Time(text); err != nil || value.String() != text {
			t.Errorf("%s is shown as %v: %v", text, value, err)
		}
	}
}
