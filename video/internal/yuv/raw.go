package yuv

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/vidsim/vidsim/video/picture"
)

var (
	rawExtensions = []string{".yuv", ".i420", ".iyuv", ".420", ".yuv420", ".yuv420p", ".raw", ".qcif", ".cif"}

	namedSizes = map[string]picture.Size{
		"sqcif": {Width: 128, Height: 96}, "qcif": {Width: 176, Height: 144}, "cif": {Width: 352, Height: 288},
		"4cif": {Width: 704, Height: 576}, "16cif": {Width: 1408, Height: 1152}, "sif": {Width: 352, Height: 240},
		"qvga": {Width: 320, Height: 240}, "vga": {Width: 640, Height: 480},
		"720p": {Width: 1280, Height: 720}, "1080p": {Width: 1920, Height: 1080}, "2160p": {Width: 3840, Height: 2160},
	}

	word        = regexp.MustCompile(`[a-z0-9]+`)
	dimensions  = regexp.MustCompile(`([1-9]\d*)x([1-9]\d*)`)
	linesAtRate = regexp.MustCompile(`^(\d+p)\d+$`) // as in 1080p50
	otherFormat = regexp.MustCompile(`^((yuv|p|i)?(422|444)p?\d*(le)?|(yuv)?420p1[0-6](le)?|1[026]bits?|nv12|nv21|yv12|yuy2|yuyv|uyvy)$`)
)

// isRawName reports whether a file's extension marks it as raw I420.
func isRawName(path string) bool {
	return slices.Contains(rawExtensions, strings.ToLower(filepath.Ext(path)))
}

// openRaw opens raw I420 of the size that its name gives, or else of the
// fallback size.
func openRaw(data io.ReaderAt, length int64, path string, fallback picture.Size) (*File, error) {
	size, err := sizeFromName(strings.ToLower(filepath.Base(path)))
	if err != nil {
		return nil, err
	}
	if size = cmp.Or(size, fallback); size == (picture.Size{}) {
		return nil, errors.New("a raw file does not record its size: set size, or put it in the name, as in clip_qcif.yuv or clip_352x288.yuv")
	}
	if err := CheckSize(size); err != nil {
		return nil, err
	}
	frameBytes := I420(size).FrameBytes()
	if length%frameBytes != 0 {
		return nil, fmt.Errorf("its length does not fit 8-bit I420 at %v: %d bytes are %d frames of %d bytes and %d left over, so the size is wrong or the file is cut off",
			size, length, length/frameBytes, frameBytes, length%frameBytes)
	}
	return Packed(data, size, int(length/frameBytes)), nil
}

// sizeFromName returns zero if the name gives no size.
func sizeFromName(name string) (picture.Size, error) {
	var sizes []picture.Size
	for _, w := range word.FindAllString(name, -1) {
		// Such a file often has a length that fits I420, and would be misread.
		if otherFormat.MatchString(w) {
			return picture.Size{}, fmt.Errorf("its name says %q, but raw files must be 8-bit I420: convert it to y4m, or rename it if it is I420", w)
		}
		if size, ok := namedSizes[linesAtRate.ReplaceAllString(w, "$1")]; ok {
			sizes = append(sizes, size)
		}
	}
	for _, match := range dimensions.FindAllStringSubmatch(name, -1) {
		size, err := parseSize(match[1], match[2])
		if err != nil {
			return picture.Size{}, err
		}
		sizes = append(sizes, size)
	}
	switch sizes = slices.Compact(sizes); len(sizes) {
	case 0:
		return picture.Size{}, nil
	case 1:
		return sizes[0], nil
	}
	return picture.Size{}, fmt.Errorf("its name gives two sizes, %v and %v: rename it", sizes[0], sizes[1])
}
