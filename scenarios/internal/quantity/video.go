package quantity

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/vidsim/vidsim/video/picture"
)

var namedSizes = map[string]picture.Size{
	"sqcif": {Width: 128, Height: 96},
	"qcif":  {Width: 176, Height: 144},
	"cif":   {Width: 352, Height: 288},
	"4cif":  {Width: 704, Height: 576},
	"16cif": {Width: 1408, Height: 1152},
	"qvga":  {Width: 320, Height: 240},
	"vga":   {Width: 640, Height: 480},
	"720p":  {Width: 1280, Height: 720},
	"1080p": {Width: 1920, Height: 1080},
}

var dimensions = regexp.MustCompile(`^(\d{1,9})\s*[x×]\s*(\d{1,9})$`)

// PictureSize reads "176x144" or a name such as "qcif".
func PictureSize(text string) (picture.Size, error) {
	name := strings.ToLower(strings.TrimSpace(text))
	size := namedSizes[name]
	if parts := dimensions.FindStringSubmatch(name); parts != nil {
		size.Width, _ = strconv.Atoi(parts[1])
		size.Height, _ = strconv.Atoi(parts[2])
	}
	if size.Width == 0 || size.Height == 0 {
		return picture.Size{}, explain(text, errors.New("is no picture size"),
			`width by height, such as "176x144", or one of sqcif, qcif, cif, 4cif, 16cif, qvga, vga, 720p, 1080p`)
	}
	return size, nil
}

// ntscRates are the usual roundings of a whole number of frames in 1.001 s.
var ntscRates = map[float64]int{
	7.49: 7500, 7.493: 7500, 9.99: 10000, 14.985: 15000, 14.99: 15000, 23.976: 24000, 23.98: 24000,
	29.97: 30000, 47.952: 48000, 59.94: 60000, 119.88: 120000,
}

var fraction = regexp.MustCompile(`^(\d{1,9})\s*[/:]\s*(\d{1,9})$`)

// FrameRate reads 30, 12.5 or "30000/1001", for which 29.97 also stands.
func FrameRate(text string) (picture.FrameRate, error) {
	frames, seconds, err := frameFraction(strings.TrimSpace(strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text)), "fps")))
	if err == nil && (seconds == 0 || 10*frames < seconds || frames > 1000*seconds) {
		err = errors.New("is out of range")
	}
	if err != nil {
		return picture.FrameRate{}, explain(text, err, `frames a second from 0.1 to 1000, such as 30, 29.97 or "30000/1001"`)
	}
	common := frames
	for rest := seconds; rest != 0; {
		common, rest = rest, common%rest
	}
	return picture.FrameRate{Frames: int(frames / common), Seconds: int(seconds / common)}, nil
}

func frameFraction(text string) (frames, seconds int64, err error) {
	if parts := fraction.FindStringSubmatch(text); parts != nil {
		frames, _ = strconv.ParseInt(parts[1], 10, 64)
		seconds, _ = strconv.ParseInt(parts[2], 10, 64)
		return frames, seconds, nil
	}
	x, err := plain(text)
	if frames, ok := ntscRates[x]; ok {
		return int64(frames), 1001, err
	}
	const precision = 1_000_000
	return int64(math.Round(min(x, 1e6) * precision)), precision, err
}
