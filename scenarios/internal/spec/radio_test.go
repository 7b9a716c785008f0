package spec

import (
	"fmt"
	"testing"

	"github.com/vidsim/vidsim/links/radio"
	"github.com/vidsim/vidsim/sim"
)

func TestRadioFollowsItsSchedule(t *testing.T) {
	c := mustLoad(t, small, set(
		`links.path.radio={fading=rician,rice_factor=10dB,power=20dBm,distance=1km,frequency=2GHz,speed=108km/h,shadowing=6dB,shadowing_distance=60m,code="1/2",codes=["4/5",none],powers=[-3dB,3dB]}`,
		"links.path.schedule=[{at=100ms,radio={distance=10km}},{at=200ms,rate=200kbps,radio={speed=0}},{at=300ms,delay=1ms}]")).Cases[0]
	link, got := lastLink(t, c, "edge", "viewer"), ""
	for at := sim.Time(0); at <= 300*ms; at += 100 * ms {
		phase, _ := link.At(at)
		s := phase.Radio.(*radio.Model).Settings()
		got += fmt.Sprintf("%.1f %.0f %.2g %d, ", float64(s.SNR), s.Doppler, s.ShadowPace, len(phase.Radio.Options()))
	}
	// 20dBm, less 98.5dB of free space, over -174dBm + 63dB of noise.
	expectEqual(t, got, "32.5 200 0.5 9, 12.5 200 0.5 9, 22.5 0 0 9, 22.5 0 0 9, ")
	if back := lastLink(t, c, "viewer", "edge"); back.Radio != nil || back.Schedule[0].Radio != nil {
		t.Error("the way back has a radio")
	}
}

func TestRadioMistakes(t *testing.T) {
	for keys, want := range map[string]string{
		"fading=awgn":                                                        "radio: needs an SNR",
		"esn0=3dB":                                                           `radio: needs "fading"`,
		"fading=awgn,esn0=3":                                                 `esn0: "3" has no unit`,
		"fading=awgn,esn0=--3dB":                                             `esn0: "--3dB" is negative`,
		"fading=awgn,esn0=3dB,ebn0=3dB":                                      `ebn0: "esn0" sets the SNR too`,
		"fading=rician,esn0=3dB,rice_factor=0":                               "rice_factor: 0 could mean a ratio or decibels",
		"fading=rician,esn0=3dB":                                             `radio: needs "rice_factor"`,
		"fading=rayleigh,esn0=3dB,rice_factor=1dB":                           "rice_factor: is only for",
		"fading=awgn,esn0=3dB,doppler=5Hz":                                   "doppler: has no effect",
		"fading=awgn,esn0=3dB,speed=5m/s":                                    "speed: has no effect",
		"fading=rayleigh,esn0=3dB,speed=5m/s":                                `speed: needs "frequency"`,
		"fading=rayleigh,esn0=3dB,fades=continuous":                          "fades: continuous fades need",
		"fading=rayleigh,esn0=3dB,doppler=1MHz":                              "radio: the Doppler shift",
		"fading=awgn,esn0=3dB,frequency=1GHz":                                "frequency: has no effect",
		"fading=awgn,esn0=3dB,noise_figure=1dB":                              "noise_figure: has no effect",
		"fading=awgn,distance=5m":                                            `radio: needs "power"`,
		"fading=awgn,distance=5m,power=1W":                                   `radio: needs "path_loss"`,
		"fading=awgn,distance=0.5m,power=1W,path_loss=3dB":                   "radio: the distance of 0.5m",
		"fading=awgn,esn0=3dB,power=1MW":                                     `power: "1MW" could mean milli or mega`,
		"fading=awgn,esn0=3dB,shadowing_time=1s":                             "shadowing_time: has no effect",
		`fading=awgn,esn0=3dB,code="3/4"`:                                    `code: the family "memory-6" has no rate 3/4`,
		`fading=awgn,esn0=3dB,code=0.5`:                                      `code: "0.5" is not a code rate`,
		`fading=awgn,esn0=3dB,codes=["1/2"]`:                                 `radio: needs "code"`,
		`fading=awgn,esn0=3dB,code=none,codes=[half]`:                        `"half"`,
		`fading=awgn,esn0=3dB,code=none,codes=["1/2","4/8"]`:                 "is in the list twice",
		`fading=awgn,esn0=3dB,code="4/5",redundancy="1/2"`:                   "redundancy: has no effect",
		`fading=awgn,esn0=3dB,retries=1,redundancy="1/2"`:                    `redundancy: "1/2" adds nothing`,
		"fading=awgn,esn0=3dB,retries={silver=1}":                            `there is no class "silver"`,
		"fading=awgn,esn0=3dB,bandwidth=1MHz":                                "bandwidth: is only for",
		"fading=rayleigh,esn0=3dB,errors=outage,fades=interleaved":           "errors: an outage needs fades that last",
		`fading=awgn,esn0=3dB,errors=zhai-5.1,code="1/2"`:                    "errors: this table holds only for",
		"fading=rayleigh,esn0=3dB,errors=zhai-5.1":                           `radio: needs "code"`,
		"fading=awgn,esn0=3dB,errors={esn0=[1dB,5dB],ber={none=[0.1]}}":      `has 1 values, but "esn0" has 2`,
		"fading=awgn,esn0=3dB,errors={esn0=[1dB,5dB],ber={none=[0.1,0]}}":    "each value must be above 0",
		"fading=awgn,esn0=3dB,errors={esn0=[1dB,5dB],ber={none=[0.1,0.2]}}":  "errors cannot rise",
		"fading=awgn,esn0=3dB,errors={esn0=[5dB,1dB],ber={none=[0.1,0.01]}}": "the values must rise",
	} {
		expectLines(t, mistakes(t, small, set("links.path.radio={"+keys+"}")), "…"+want)
	}
	for radio, want := range map[string]string{
		"none":                   "the link has no radio in this direction",
		"{fading=awgn,esn0=3dB}": "distance: the radio's SNR is given directly",
	} {
		expectLines(t, mistakes(t, small, set("links.path.radio="+radio, "links.path.schedule=[{at=1ms,radio={distance=5m}}]")), "…"+want)
	}
}

func TestRadioWarnsBeyondItsModels(t *testing.T) {
	for keys, want := range map[string]string{
		"esn0=30dB,errors=zhai-5.1": "the SNR goes 8dB beyond the table",
		"esn0=30dB,doppler=3kHz":    "the fast mode is rough",
	} {
		expectLines(t, mustLoad(t, small, set(`links.path.radio={fading=rayleigh,code="1/2",`+keys+"}")).Warnings, "…"+want)
	}
}
