package ffmpeg

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/vidsim/vidsim/sim"
)

// X264 holds the settings of an H.264 encoding.
type X264 struct {
	Rate                         sim.Rate
	KeyInterval, BFrames, Slices int
}

// parameters fix the type of every frame whatever the content and the rate, and
// hold the rate over any second or so. One thread makes the result repeatable.
func (x X264) parameters() string {
	return fmt.Sprintf("threads=1:cpu-independent=1:stitchable=1:keyint=%d:scenecut=0:open-gop=0:"+
		"bframes=%d:b-adapt=0:b-pyramid=none:slices=%d:bitrate=%[4]d:vbv-maxrate=%[4]d:vbv-bufsize=%[4]d",
		x.KeyInterval, x.BFrames, x.Slices, x.kilobits())
}

func (x X264) kilobits() int { return int(math.Round(x.Rate.Kbps())) }

// Encode turns a y4m stream into H.264 in Annex B form.
func (x X264) Encode(ctx context.Context, y4m io.Reader, output io.Writer) error {
	command, err := newCommand(ctx, "error", "-protocol_whitelist", "pipe", "-f", "yuv4mpegpipe", "-i", "pipe:0",
		"-c:v", "libx264", "-threads", "1", "-b:v", fmt.Sprintf("%dk", x.kilobits()), "-x264-params", x.parameters(),
		"-bsf:v", "filter_units=remove_types=6", // x264's note of its own settings, some 700 bytes
		"-f", "h264", "pipe:1")
	if err != nil {
		return fmt.Errorf("encoding H.264 needs ffmpeg with libx264, but %w", err)
	}
	command.Stdin = y4m
	var said complaints
	switch err := run(command, output, said.add); {
	case err == nil:
		return nil
	case strings.Contains(said.String(), "Unknown encoder"), strings.Contains(said.String(), "Unrecognized option 'x264-params'"):
		return errors.New("encoding H.264 needs libx264, but this ffmpeg was built without it")
	default:
		return said.failure(ctx, err)
	}
}
