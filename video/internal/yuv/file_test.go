package yuv

import (
	"bytes"
	"fmt"
	"strings"
	"testing"

	"github.com/vidsim/vidsim/video/picture"
)

func TestUnevenMarkersNeedOnlyABoundedIndex(t *testing.T) {
	const count = 5*maxLandmarks + 3
	data := []byte("YUV4MPEG2 W2 H2 F30:1\n")
	for n := range count {
		data = fmt.Appendf(data, "FRAME%s\n%06d", strings.Repeat(" X", n*n%41), n)
	}
	file, err := openY4M(t.Context(), bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	if file.Count != count || len(file.landmarks) > maxLandmarks {
		t.Fatalf("%d frames with %d landmarks", file.Count, len(file.landmarks))
	}
	reader, p := file.Reader(file.Format.Size), picture.New(file.Format.Size)
	for n := range count {
		if err := reader.Read(n, p); err != nil || string(AppendI420(nil, p)) != fmt.Sprintf("%06d", n) {
			t.Fatalf("frame %d reads as %q (error %v)", n, AppendI420(nil, p), err)
		}
	}
}

// Whatever is accepted must be readable in full, at its own size and another.
func FuzzY4M(f *testing.F) {
	for _, seed := range []string{
		"W2 H2 F30:1\nFRAME\nabcdUVFRAME Ip\nefghUVFRA",
		"W3 H1 F30000:1001 It A1:1 C422 XCOLORRANGE=FULL\nFRAME\nabcUUVV",
		"W1 H1 F1:1 C444p16\nFRAME\n\xff\xff\xff\xff\xff\xff",
		"W1 H2 XYSCSS=MONO\nFRAME\nab",
		"W1 H1 F0:0 C444alpha\nFRAME\nYUVA",
		"W8192 H8192 F1:0 C411\nFRAME\n",
	} {
		f.Add([]byte(Signature + " " + seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := openY4M(t.Context(), bytes.NewReader(data), int64(len(data)))
		if err != nil {
			return
		}
		if file.Count < 1 || int64(file.Count)*file.Format.FrameBytes() > int64(len(data)) {
			t.Fatalf("%d frames of %v in %d bytes", file.Count, file.Format, len(data))
		}
		for _, size := range []picture.Size{file.Format.Size, {Width: 5, Height: 3}} {
			reader, p := file.Reader(size), picture.New(size)
			for n := range file.Count {
				if err := reader.Read(n, p); err != nil {
					t.Fatalf("frame %d at %v: %v", n, size, err)
				}
			}
		}
	})
}
