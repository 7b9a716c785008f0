package meter_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/links/meter"
	"github.com/vidsim/vidsim/sim"
)

const ms = sim.Millisecond

type arrival struct {
	at     sim.Time
	size   sim.Size
	colour links.Colour
}

func drawArrivals(t *rapid.T) (list []arrival) {
	var now sim.Time
	aware := rapid.IntRange(0, 1).Draw(t, "aware")
	for range 80 {
		now += sim.Time(rapid.IntRange(0, 30).Draw(t, "gap")) * ms
		list = append(list, arrival{now, sim.Size(rapid.IntRange(40, 1500).Draw(t, "size")), links.Colour(rapid.IntRange(0, 2*aware).Draw(t, "colour"))})
	}
	return list
}

// drawBucket earns whole tokens in each millisecond.
func drawBucket(t *rapid.T) meter.TokenBucket {
	return meter.TokenBucket{Rate: sim.Rate(rapid.IntRange(1, 100).Draw(t, "bytes a ms")) * 8000, Burst: sim.Size(rapid.IntRange(500, 6000).Draw(t, "burst"))}
}

// checkEnvelope wants the packets up to some colour within burst + rate x time, in every interval.
func checkEnvelope(t *rapid.T, coloured []arrival, worst links.Colour, bucket meter.TokenBucket) {
	for i, first := range coloured {
		var bytes sim.Size
		for _, a := range coloured[i:] {
			if a.colour <= worst {
				bytes += a.size
			}
			if allowed := bucket.Burst + sim.Size(bucket.Rate/8000)*sim.Size((a.at-first.at)/ms); bytes > allowed {
				t.Fatalf("%v up to %v passed from %v to %v, and %+v allows %v", bytes, worst, first.at, a.at, bucket, allowed)
			}
		}
	}
}

func colourAll(model links.MeterModel, arrivals []arrival) (coloured []arrival) {
	m := model.NewMeter(nil)
	for _, a := range arrivals {
		coloured = append(coloured, arrival{a.at, a.size, m.Colour(a.size, a.colour, a.at)})
	}
	return coloured
}

func TestNoMeterPassesMoreThanBurstPlusRateTimesTime(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		committed, second, arrivals := drawBucket(t), drawBucket(t), drawArrivals(t)
		checkEnvelope(t, colourAll(committed, arrivals), links.Yellow, committed)

		single := colourAll(meter.SingleRate{Committed: committed, ExcessBurst: second.Burst}, arrivals)
		checkEnvelope(t, single, links.Green, committed)
		checkEnvelope(t, single, links.Yellow, meter.TokenBucket{Rate: committed.Rate, Burst: committed.Burst + second.Burst})

		double := colourAll(meter.TwoRate{Committed: committed, Peak: second}, arrivals)
		checkEnvelope(t, double, links.Green, committed)
		checkEnvelope(t, double, links.Yellow, second)
	})
}

// counters are the RFCs' own definition of the markers, which gain one token at a time.
type counters struct {
	first, second meter.TokenBucket
	// committed and excess are srTCM's, and the others trTCM's.
	committed, excess, twoCommitted, peak sim.Size
}

func (c *counters) passMillisecond() {
	for range int(c.first.Rate / 8000) {
		if c.committed < c.first.Burst {
			c.committed++
		} else if c.excess < c.second.Burst {
			c.excess++
		}
	}
	c.twoCommitted = min(c.first.Burst, c.twoCommitted+sim.Size(c.first.Rate/8000))
	c.peak = min(c.second.Burst, c.peak+sim.Size(c.second.Rate/8000))
}

func (c *counters) colour(a arrival) (single, double links.Colour) {
	single, double = links.Red, links.Red
	if a.colour == links.Green && c.committed >= a.size {
		single, c.committed = links.Green, c.committed-a.size
	} else if a.colour != links.Red && c.excess >= a.size {
		single, c.excess = links.Yellow, c.excess-a.size
	}
	if a.colour != links.Red && c.peak >= a.size {
		if double, c.peak = links.Yellow, c.peak-a.size; a.colour == links.Green && c.twoCommitted >= a.size {
			double, c.twoCommitted = links.Green, c.twoCommitted-a.size
		}
	}
	return single, double
}

func TestMarkersAgreeWithCountingTokensOneByOne(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first, second, arrivals := drawBucket(t), drawBucket(t), drawArrivals(t)
		single := colourAll(meter.SingleRate{Committed: first, ExcessBurst: second.Burst}, arrivals)
		double := colourAll(meter.TwoRate{Committed: first, Peak: second}, arrivals)
		model := counters{first, second, first.Burst, second.Burst, first.Burst, second.Burst}
		var now sim.Time
		for i, a := range arrivals {
			for ; now < a.at; now += ms {
				model.passMillisecond()
			}
			if wantSingle, wantDouble := model.colour(a); single[i].colour != wantSingle || double[i].colour != wantDouble {
				t.Fatalf("packet %d is %v and %v, want %v and %v", i, single[i].colour, double[i].colour, wantSingle, wantDouble)
			}
		}
	})
}

func TestAForecastIsTheFirstTimeThatAPacketConforms(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		first, second, arrivals := drawBucket(t), drawBucket(t), drawArrivals(t)
		model := rapid.SampledFrom([]links.MeterModel{
			first, meter.SingleRate{Committed: first, ExcessBurst: second.Burst}, meter.TwoRate{Committed: first, Peak: second},
		}).Draw(t, "meter")
		wanted, last := links.Colour(rapid.IntRange(0, 1).Draw(t, "wanted")), arrivals[len(arrivals)-1]
		used := func() links.Forecaster {
			m := model.NewMeter(nil).(links.Forecaster)
			for _, a := range arrivals {
				m.Colour(a.size, a.colour, a.at)
			}
			return m
		}
		at := used().When(last.size, wanted, last.at)
		if at < sim.Never && used().Colour(last.size, links.Green, at) > wanted {
			t.Fatalf("it does not conform at %v", at)
		}
		if at > last.at && used().Colour(last.size, links.Green, at-3) <= wanted {
			t.Fatalf("it conforms before %v", at)
		}
	})
}

func TestAFlowAtExactlyTheRateConforms(t *testing.T) {
	bucket := meter.TokenBucket{Rate: 700 * sim.Kbps, Burst: 1000}
	m := bucket.NewMeter(nil)
	for i := range sim.Size(100_000) {
		if m.Colour(1000, links.Green, bucket.Rate.TimeFor(i*1000)) != links.Green {
			t.Fatalf("packet %d is red", i)
		}
	}
}

func TestSlidingWindowSplitsTheRateAtItsTargets(t *testing.T) {
	const packets = 50_000
	for _, c := range []struct {
		rate sim.Rate
		has  links.Colour
		want [3]float64
	}{
		{900 * sim.Kbps, links.Green, [3]float64{1, 0, 0}},
		{1250 * sim.Kbps, links.Green, [3]float64{0.8, 0.2, 0}},
		{4 * sim.Mbps, links.Green, [3]float64{0.25, 0.125, 0.625}},
		{4 * sim.Mbps, links.Yellow, [3]float64{0, 0.375, 0.625}},
	} {
		m := meter.SlidingWindow{Committed: sim.Mbps, Peak: 1500 * sim.Kbps, Window: 200 * ms}.NewMeter(rand.New(rand.NewPCG(1, 2)))
		var got [3]float64
		for i := range sim.Size(packets) {
			got[m.Colour(1000, c.has, c.rate.TimeFor(i*1000))] += 1.0 / packets
		}
		for colour := range got {
			if !(math.Abs(got[colour]-c.want[colour]) <= 0.01) {
				t.Errorf("%v of %v packets got %.3f, want %v", c.rate, c.has, got, c.want)
			}
		}
	}
}
