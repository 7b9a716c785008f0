package ffmpeg

import (
	"fmt"
	"strconv"
	"sync/atomic"

	"github.com/vidsim/vidsim/sim"
	"github.com/vidsim/vidsim/video/internal/yuv"
)

// A log sorts what ffmpeg writes to stderr into frame times and complaints.
// While ffmpeg runs, other goroutines may call only covers.
type log struct {
	span   sim.Time
	latest sim.Time // the last time as ffmpeg gave it
	times  []sim.Time
	needed atomic.Int64 // frames that cover the span, once known
	said   complaints
}

func (l *log) take(line string) {
	if l.needed.Load() == 0 {
		sortMessage(line, l.addFrame, &l.said)
	}
}

func (l *log) addFrame(microseconds string) {
	given := l.latest
	if n, err := strconv.ParseInt(microseconds, 10, 50); err == nil {
		given = sim.Time(n) * sim.Microsecond
	}
	at := sim.Time(0)
	if n := len(l.times); n > 0 {
		step := given - l.latest
		// Where the clock stalls or restarts, frames go on at the last pace.
		if step <= 0 {
			step = max(sim.Microsecond, l.times[n-1]-l.times[max(0, n-2)])
		}
		at = l.times[n-1] + step
	}
	l.latest, l.times = given, append(l.times, at)
	if at >= l.span {
		l.needed.Store(int64(len(l.times)))
	}
}

// covers reports whether the first count frames are known to cover the span.
func (l *log) covers(count int) bool {
	needed := l.needed.Load()
	return needed > 0 && int64(count) >= needed
}

func (l *log) describe(header yuv.Header, count int) (Video, error) {
	partial := l.covers(count)
	if !partial && len(l.times) != count {
		return Video{}, fmt.Errorf("ffmpeg gave %d frames but the times of %d: convert the file to y4m", count, len(l.times))
	}
	return Video{
		Size: header.Format.Size, FrameRate: header.FrameRate, Times: l.times, Partial: partial,
		Complaint: l.said.String(),
	}, nil
}
