package record

import (
	"cmp"
	"image"
	"slices"

	"github.com/vidsim/vidsim/sim"
)

const (
	// MostCases is how many cases a report shows one by one.
	MostCases = 24
	// MostVideos is how many video flows of a case are recorded.
	MostVideos = 4
	// MostFilmedCases is the size of campaign above which no pictures are kept.
	MostFilmedCases = 200
	// MostLinks is the size of network above which its topology is not kept.
	MostLinks = 5000

	mostQueues = 3
	queueSteps = 250
	videoSpans = 100
	// allQueueSteps bounds the memory of a network with very many busy links.
	allQueueSteps = 2_000_000
)

// A Setup describes a run before it starts.
type Setup struct {
	Duration, Warmup sim.Time
	Network          Network
	Streams          []Stream
	// Cases is the size of the campaign. Its cases share the report's room.
	Cases int
	// Sources, unless nil, is the same for all of them.
	Sources *Sources
}

// A Recorder records one run.
type Recorder struct {
	setup  Setup
	queues []*queueRecorder
	videos []*VideoRecorder
}

// New returns a recorder that has seen nothing.
func New(setup Setup) *Recorder { return &Recorder{setup: setup} }

// thinned returns fewer steps for a campaign so large that most of its recordings are never shown.
func (r *Recorder) thinned(steps int) int {
	if r.setup.Cases > MostFilmedCases {
		return steps / 2
	}
	return steps
}

// Queue returns the function to tell how many packets wait at a link.
func (r *Recorder) Queue(link string) func(now sim.Time, waiting int) {
	steps := max(1, min(r.thinned(queueSteps), allQueueSteps/(2*len(r.setup.Network.Links)+1)))
	q := &queueRecorder{link: link, end: r.setup.Duration, step: ceilDiv(r.setup.Duration, sim.Time(steps))}
	r.queues = append(r.queues, q)
	return q.watch
}

// Video returns the recorder of one of the setup's streams, or nil if it has
// enough. What source returns need only last until it is called again.
func (r *Recorder) Video(stream int, source func(frame int) (*image.YCbCr, error)) *VideoRecorder {
	if stream >= MostVideos {
		return nil
	}
	s := r.setup.Streams[stream]
	v := &VideoRecorder{video: Video{Stream: s}, source: source, perSpan: max(1, ceilDiv(s.Frames, r.thinned(videoSpans)))}
	if r.setup.Cases <= MostFilmedCases {
		films := (min(max(1, r.setup.Cases), MostCases) + 1) * min(len(r.setup.Streams), MostVideos)
		v.planFilm(r.setup.Warmup, allPixels/films)
		v.sourceReel.shared = r.setup.Sources
	}
	r.videos = append(r.videos, v)
	return v
}

// Bytes returns the recording of a run that has ended.
func (r *Recorder) Bytes() ([]byte, error) {
	recording := Recording{Duration: r.setup.Duration, Warmup: r.setup.Warmup, Queues: r.fullestQueues()}
	if n := r.setup.Network; max(len(n.Nodes), len(n.Links), len(n.Flows)) <= MostLinks {
		recording.Network = n
	}
	for _, v := range r.videos {
		video, err := v.finish()
		if err != nil {
			return nil, err
		}
		recording.Videos = append(recording.Videos, video)
	}
	return recording.encode()
}

func (r *Recorder) fullestQueues() (queues []Queue) {
	for _, q := range r.queues {
		q.advance(q.end)
	}
	busy := slices.DeleteFunc(slices.Clone(r.queues), func(q *queueRecorder) bool { return q.total == 0 })
	slices.SortStableFunc(busy, func(a, b *queueRecorder) int { return cmp.Compare(b.total, a.total) })
	for _, q := range busy[:min(len(busy), mostQueues)] {
		queues = append(queues, q.queue())
	}
	return queues
}
