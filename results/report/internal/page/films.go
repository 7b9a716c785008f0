package page

import (
	"encoding/json"
	"html/template"
	"reflect"
	"slices"

	"github.com/vidsim/vidsim/results/report/internal/record"
)

const macroblockSide = 16

// films is what page.js reads. It holds each strip, and each film, once.
type films struct {
	Colours []string `json:"colours"`
	Strips  [][]byte `json:"strips"`
	Films   []film   `json:"films"`

	stripIndex map[string]int
}

// A film is a record.Film of either the source or the pictures shown.
type film struct {
	// Start is when frame First was captured, in seconds.
	Start     float64 `json:"start"`
	FrameRate float64 `json:"fps"`
	First     int     `json:"first"`
	Stride    int     `json:"stride"`
	Pictures  int     `json:"pictures"`
	PerStrip  int     `json:"perStrip"`
	Pitch     int     `json:"pitch"`
	Strips    []int   `json:"strips"`

	PSNR      []float32 `json:"psnr,omitempty"`
	Concealed []uint32  `json:"concealed,omitempty"`
	// RowHeight is that of a GOB, in the stored pictures.
	RowHeight float64 `json:"rowHeight,omitempty"`

	Regions       [][]byte `json:"regions,omitempty"`
	RegionColumns int      `json:"regionColumns,omitempty"`
	// BlockSide is that of a macroblock, in the stored pictures.
	BlockSide float64 `json:"blockSide,omitempty"`
}

// add returns the film's index.
func (l *films) add(t take, received bool) int {
	r := &t.Film
	f := film{Start: t.Seconds(r.First), FrameRate: t.FrameRate, First: r.First, Stride: r.Stride, Pictures: r.Pictures, PerStrip: r.PerStrip, Pitch: r.Pitch}
	strips := r.Source
	if received {
		strips, f.PSNR, f.Concealed, f.RowHeight = r.Shown, r.PSNR, r.Concealed, float64(r.GOBHeight)/float64(r.Shrink)
	}
	if received && len(r.Regions) > 0 {
		f.Regions, f.RegionColumns, f.BlockSide = r.Regions, r.RegionColumns, macroblockSide/float64(r.Shrink)
	}
	for _, strip := range strips {
		i, known := l.stripIndex[string(strip)]
		if !known {
			i, l.Strips = len(l.Strips), append(l.Strips, strip)
			l.stripIndex[string(strip)] = i
		}
		f.Strips = append(f.Strips, i)
	}
	if i := slices.IndexFunc(l.Films, func(other film) bool { return reflect.DeepEqual(f, other) }); i >= 0 {
		return i
	}
	l.Films = append(l.Films, f)
	return len(l.Films) - 1
}

// JSON holds no text of the user's, so the template need not search its megabytes for any.
func (l *films) JSON() (template.JS, error) {
	data, err := json.Marshal(l)
	return template.JS(data), err
}

// The page's size is kept by cutting films short. Sizes are as they stand in the page.
const (
	pageBytes        = 9_200_000
	chartBytesOfCase = 80_000
	leastFilmBytes   = 2_000_000
)

// fitFilms cuts strips from the end of the longest films until all fit.
func fitFilms(flows []takes, room int) {
	var all []*record.Film
	longest := 0
	for _, t := range flows {
		for _, one := range t.all {
			all, longest = append(all, &one.Film), max(longest, one.Film.Strips)
		}
	}
	seen, size := map[string]bool{}, 0
	for strips := range longest {
		for _, film := range all {
			for _, reel := range [][][]byte{film.Shown, film.Source} {
				if strips < len(reel) && !seen[string(reel[strips])] {
					seen[string(reel[strips])], size = true, size+len(reel[strips])*4/3
				}
			}
		}
		if size > room {
			for _, film := range all {
				film.Cut(max(1, strips))
			}
			return
		}
	}
}
