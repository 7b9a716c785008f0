package yuv

import (
	"bytes"
	"testing"

	"github.com/vidsim/vidsim/video/picture"
)

func FuzzRawName(f *testing.F) {
	for _, name := range []string{"a_qcif.yuv", "b_2x2.yuv", "c_1080p50_444.yuv", "d_cif_3x1.yuv", "99999999999999999999x1.yuv", "plain.yuv"} {
		f.Add(name, uint32(38016))
	}
	f.Fuzz(func(t *testing.T, name string, length uint32) {
		file, err := openRaw(bytes.NewReader(nil), int64(length), name, picture.Size{})
		if err == nil && (CheckSize(file.Format.Size) != nil || int64(file.Count)*file.Format.FrameBytes() != int64(length)) {
			t.Errorf("%d bytes are taken for %d frames of %v", length, file.Count, file.Format)
		}
	})
}
