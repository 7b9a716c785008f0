package h263

import (
	"bufio"
	"io"
)

// maxPictureBytes is above the size of the largest picture with every
// coefficient escaped.
const maxPictureBytes = 16 << 20

// NewScanner returns a scanner whose tokens are the pictures of a raw stream.
// It drops whatever precedes the first.
func NewScanner(r io.Reader) *bufio.Scanner {
	scanner := bufio.NewScanner(r)
	scanner.Buffer(nil, maxPictureBytes)
	scanner.Split(splitPictures)
	return scanner
}

// splitPictures is a bufio.SplitFunc that cuts before each picture start code,
// and drops whatever precedes the first.
func splitPictures(data []byte, atEOF bool) (advance int, token []byte, err error) {
	const codeBytes = 3
	start := indexPicture(data)
	if start < 0 {
		return max(0, len(data)-(codeBytes-1)), nil, nil
	}
	if length := indexPicture(data[start+codeBytes:]); length >= 0 {
		end := start + codeBytes + length
		return end, data[start:end], nil
	}
	if atEOF {
		return len(data), data[start:], nil
	}
	return start, nil, nil
}

// indexPicture finds a picture start code, which is always byte-aligned (5.1.1).
func indexPicture(data []byte) int {
	for i := 2; i < len(data); i++ {
		if data[i]&0xfc == 0x80 && data[i-1] == 0 && data[i-2] == 0 {
			return i - 2
		}
	}
	return -1
}
