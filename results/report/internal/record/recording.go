// Package record keeps what a report shows of one run over time. It thins as
// it goes, so its memory does not grow with the length of the run.
package record

import "github.com/vidsim/vidsim/sim"

// A Recording is stored with its run, so the JSON names in this file are a
// promise: add to them, but never change one's meaning.
type Recording struct {
	Duration sim.Time `json:"duration_ns"`
	Warmup   sim.Time `json:"warmup_ns"`
	// Network is empty if it was too large to draw.
	Network Network `json:"network"`
	// Queues holds the fullest, fullest first.
	Queues []Queue `json:"queues"`
	Videos []Video `json:"videos"`
}

// A Network is the topology, and the flows that cross it.
type Network struct {
	Nodes []Node `json:"nodes"`
	Links []Link `json:"links"`
	Flows []Flow `json:"flows"`
}

// A Node is a host or a router. A proxy is a router too.
type Node struct {
	Name   string `json:"name"`
	Router bool   `json:"router,omitempty"`
	Proxy  bool   `json:"proxy,omitempty"`
}

// A Link has the rate and delay of the way from From to To.
type Link struct {
	Name  string   `json:"name"`
	From  string   `json:"from"`
	To    string   `json:"to"`
	Rate  sim.Rate `json:"rate_bps"`
	Delay sim.Time `json:"delay_ns"`
	// ReverseRate and ReverseDelay are those of the way back.
	ReverseRate  sim.Rate `json:"reverse_rate_bps"`
	ReverseDelay sim.Time `json:"reverse_delay_ns"`
	// Varies is true if the link follows a trace or a schedule. Rate and Delay
	// are then those it starts with, or a trace's mean.
	Varies bool `json:"varies,omitempty"`
	// ByClass is true if some classes have a delay of their own.
	ByClass bool `json:"by_class,omitempty"`
}

// A Flow runs between two nodes.
type Flow struct {
	Name string `json:"name"`
	From string `json:"from"`
	To   string `json:"to"`
	// Route names the links that it crosses, if it carries video.
	Route []string `json:"route,omitempty"`
}

// A Queue holds how many packets waited at a link, in steps from time zero.
// The last step ends with the run, and may be shorter.
type Queue struct {
	Link string   `json:"link"`
	Step sim.Time `json:"step_ns"`
	// Mean is weighted by time.
	Mean []float32 `json:"mean"`
	Peak []int32   `json:"peak"`
}

// A Stream describes a video flow before it runs.
type Stream struct {
	Flow    string   `json:"flow"`
	Classes []string `json:"classes"`
	// Start is when frame 0 is captured.
	Start     sim.Time `json:"start_ns"`
	FrameRate float64  `json:"fps"`
	Frames    int      `json:"frames"`
	Width     int      `json:"width"`
	Height    int      `json:"height"`
}

// Seconds returns when a frame is captured.
func (s *Stream) Seconds(frame int) float64 { return s.Start.Seconds() + float64(frame)/s.FrameRate }

// A Video is what one flow sent and showed.
type Video struct {
	Stream
	// Spans covers every frame, in order.
	Spans []Span `json:"spans"`
	Film  Film   `json:"film"`
}

// A Span holds totals over consecutive frames.
type Span struct {
	Frames  int        `json:"frames"`
	Intra   int        `json:"intra_blocks"`
	Inter   int        `json:"inter_blocks"`
	Skipped int        `json:"skipped_blocks"`
	Source  sim.Size   `json:"source_bytes"`
	Parity  sim.Size   `json:"parity_bytes"`
	Repeats sim.Size   `json:"retransmit_bytes"`
	Classes []sim.Size `json:"class_bytes"`
	PSNR    float64    `json:"psnr_db"`
	// Paced counts the frames that had a Rate, and Quantized those that had a Quantizer.
	Paced     int      `json:"paced_frames"`
	Rate      sim.Rate `json:"rate_bps"`
	Quantized int      `json:"quantized_frames"`
	Quantizer float64  `json:"quantizer"`
	// WorstPSNR is the least, not a total.
	WorstPSNR float64 `json:"worst_psnr_db"`
}

// A Film holds pictures of an excerpt: of frame First, and each Stride from there.
type Film struct {
	First    int `json:"first"`
	Stride   int `json:"stride"`
	Pictures int `json:"pictures"`
	// Pictures are 1/Shrink of the stream's width and height.
	Shrink int `json:"shrink"`
	// A strip is a JPEG image of up to PerStrip pictures, each Pitch rows below the last.
	PerStrip int `json:"per_strip"`
	Pitch    int `json:"pitch"`
	// Strips counts those of Shown, and of Source.
	Strips int      `json:"strips"`
	Shown  [][]byte `json:"-"`
	Source [][]byte `json:"-"`

	// PSNR and Concealed hold every frame of the excerpt, with a picture or not.
	PSNR      []float32 `json:"psnr_db"`
	Concealed []uint32  `json:"concealed_gobs"`
	GOBHeight int       `json:"gob_height"`

	// Regions holds the region of interest of each picture, if there is one: a bit
	// for each macroblock, lowest first, in rows of RegionColumns.
	Regions       [][]byte `json:"regions,omitempty"`
	RegionColumns int      `json:"region_columns,omitempty"`
}

// Cut shortens the film to so many strips.
func (f *Film) Cut(strips int) {
	if strips < f.Strips {
		f.Strips, f.Shown, f.Source, f.Pictures = strips, f.Shown[:strips], f.Source[:strips], strips*f.PerStrip
		f.PSNR, f.Concealed = f.PSNR[:f.Pictures*f.Stride], f.Concealed[:f.Pictures*f.Stride]
		f.Regions = f.Regions[:min(len(f.Regions), f.Pictures)]
	}
}
