package path

import (
	"cmp"
	"slices"

	"github.com/vidsim/vidsim/links"
	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video"
)

// Segments divide a route at the proxies that work for a flow. Parity crosses
// only the links Between them, and reports tell nothing of those Beyond.
type Segments struct {
	Before, Between, Beyond []*links.Config
}

// Radios are those on a route that a sender knows of, and the choices open to it. A bearer counts as one.
type Radios struct {
	// Options is empty if it knows of none. They come from the first, and the link's own code and power lead.
	Options []Radio

	// own is the radios' own setting, which Options lacks if all of them limit attempts.
	own    Radio
	hops   []radioHop
	beyond []*links.Config
	// beyondLoss is what those links lose of each class, radios apart.
	beyondLoss []float64
	classes    []links.DSCP
	// When the conditions next change, short of a proxy and beyond one.
	until, beyondUntil sim.Time
	// Exposes says that bit errors in a payload do not drop its packet.
	exposes bool
	// learned says that the path's curves already include the air time.
	learned bool
	// header and within are those of RadioSettings.
	header sim.Size
	within sim.Time
}

// A Radio is one choice of code rate, power and attempts, as all known radios take it.
type Radio struct {
	links.RadioOption
	all   *Radios
	links []radioLink
}

type radioHop struct {
	*links.Config
	before, beyond bool
}

type radioLink struct {
	links.RadioForecast
	before, beyond bool
	rate           sim.Rate
	bearer         bool
}

// RadioSettings say how a sender uses radios.
type RadioSettings struct {
	// AdaptCode and AdaptPower open the link's other code rates and power levels.
	AdaptCode, AdaptPower bool
	// Attempts, unless empty, offers each code and power with each of these
	// limits in turn. Zero is the radios' own.
	Attempts []uint8
	// Exposes is set for UDP-Lite.
	Exposes bool
	// Learned is set if the sender measures the path's delay.
	Learned bool
	// Header is what a bearer can compress, and Within, unless zero, how long it has for its repeats to be of use.
	Header sim.Size
	Within sim.Time
}

// NewRadios takes the radios among some links, and the classes that will cross them.
func NewRadios(route Segments, classes []links.DSCP, s RadioSettings) *Radios {
	r := &Radios{classes: classes, beyond: route.Beyond, beyondLoss: make([]float64, len(classes)), exposes: s.Exposes, learned: s.Learned}
	r.header, r.within = s.Header, cmp.Or(s.Within, sim.Never)
	for i, segment := range [...][]*links.Config{route.Before, route.Between, route.Beyond} {
		for _, hop := range segment {
			if hop.Wireless() {
				r.hops = append(r.hops, radioHop{Config: hop, before: i == 0, beyond: i == 2})
			}
		}
	}
	if len(r.hops) == 0 {
		r.until, r.beyondUntil = sim.Never, sim.Never
		return r
	}
	options := r.hops[0].WirelessOptions(r.header, r.within)
	r.own = Radio{RadioOption: options[0], all: r}
	for _, option := range options {
		if (s.AdaptCode || option.Code == options[0].Code) && (s.AdaptPower || option.Power == options[0].Power) {
			r.offer(option, s.Attempts)
		}
	}
	r.Refresh(0, 0)
	return r
}

func (r *Radios) offer(option links.RadioOption, limits []uint8) {
	if len(limits) == 0 {
		limits = []uint8{0}
	}
	for _, limit := range limits {
		option.Choice.Attempts, option.RadioForecast = limit, option.WithAttempts(limit)
		r.Options = append(r.Options, Radio{RadioOption: option, all: r})
	}
}

// Refresh takes the conditions as they are now or, beyond a proxy, as they were when it last reported.
func (r *Radios) Refresh(now, reported sim.Time) {
	if now < r.until && reported < r.beyondUntil {
		return
	}
	r.until, r.beyondUntil = sim.Never, sim.Never
	for i, class := range r.classes {
		contract := ContractOf(r.beyond, class, reported)
		r.beyondLoss[i], r.beyondUntil = contract.Loss, contract.Until
	}
	for i, hop := range r.hops {
		settings, until := hop.At(now)
		if hop.beyond {
			settings, _ = hop.At(reported)
		} else {
			r.until = min(r.until, until)
		}
		r.own.meet(i, settings)
		for j := range r.Options {
			r.Options[j].meet(i, settings)
		}
	}
}

// meet notes how a hop takes the choice, and forgets the hops after it. A radio
// that lacks the code or power still keeps to the limit on attempts.
func (r *Radio) meet(index int, settings *links.Config) {
	options, hop := settings.WirelessOptions(r.all.header, r.all.within), r.all.hops[index]
	taken := slices.IndexFunc(options, func(o links.RadioOption) bool {
		return o.Choice.Code == r.Choice.Code && o.Choice.Power == r.Choice.Power
	})
	forecast := options[max(0, taken)].WithAttempts(r.Choice.Attempts)
	r.links = append(r.links[:index], radioLink{forecast, hop.before, hop.beyond, settings.Rate, settings.Bearer != nil})
}

// Find returns the option with a choice, or else the radios' own.
func (r *Radios) Find(choice links.RadioChoice) *Radio {
	if i := slices.IndexFunc(r.Options, func(o Radio) bool { return o.Choice == choice }); i >= 0 {
		return &r.Options[i]
	}
	return &r.own
}

// Outlook returns what the radios do to a packet of a size, with a payload, in one of the classes.
func (r *Radio) Outlook(size, payload sim.Size, class int) (all video.RadioOutlook) {
	if !r.all.exposes {
		payload = 0
	}
	all.Unseen = r.all.beyondLoss[class]
	for _, link := range r.links {
		one, loss := link.Outlook(size, int(payload), r.all.classes[class]), &all.Loss
		all.AirTime, all.Energy = max(all.AirTime, one.AirTime), all.Energy+one.Energy
		if link.before {
			loss = &all.Unprotected
		} else if link.beyond {
			loss = &all.Unseen
		}
		*loss += (1 - *loss) * one.Loss
		if !r.all.learned && !link.beyond {
			all.Delay += link.delay(one, size)
		}
		if payload > 0 {
			all.Bursts += one.BurstRate
		}
	}
	return all
}

// delay returns how much longer a packet takes than the link's Contract says.
func (l radioLink) delay(outlook links.RadioOutlook, size sim.Size) sim.Time {
	if l.bearer {
		return outlook.Spill - l.rate.TimeFor(size)
	}
	return max(0, outlook.AirTime-l.rate.TimeFor(size))
}

// Correlation returns how far fades make the losses of evenly spaced packets go
// together, and the chance of such a loss, at the radios' own setting.
func (r *Radios) Correlation(size sim.Size, class int, spacing sim.Time) (correlation, loss float64) {
	if len(r.Options) == 0 {
		return 0, 0
	}
	own := &r.own
	loss = own.Outlook(size, 0, class).Loss
	return burstCorrelation(loss, own.links[0].MeanBurst(size, r.classes[class], max(spacing, sim.Millisecond))), loss
}
