package frametrace

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/vidsim/vidsim/video/internal/files"
)

const maxFileSize = 64 << 20

var errTooLarge = fmt.Errorf("it is larger than the limit of %d MiB", maxFileSize>>20)

func readText(r io.Reader) (string, error) {
	if file, is := r.(fs.File); is {
		if info, err := file.Stat(); err == nil && info.Size() > maxFileSize {
			return "", errTooLarge
		}
	}
	data, err := io.ReadAll(io.LimitReader(r, maxFileSize+1))
	if err != nil {
		return "", files.WithoutPath(err)
	}
	if len(data) > maxFileSize {
		return "", errTooLarge
	}
	return decode(data)
}

// decode undoes what editors and spreadsheets do to a file: byte-order marks, wide encodings, line ends and quotes.
func decode(data []byte) (string, error) {
	if bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return "", errors.New("it is compressed with gzip; unpack it first")
	}
	data, err := encodingOf(data).NewDecoder().Bytes(data)
	if err != nil || bytes.IndexByte(data, 0) >= 0 {
		return "", errors.New("it is a binary file, not text")
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "", "\x1a", "", `"`, "").Replace(string(data)), nil
}

// encodingOf goes by the byte-order mark, or by the zero byte that UTF-16 gives an ASCII character.
func encodingOf(data []byte) encoding.Encoding {
	switch start := string(data[:min(4, len(data))]); {
	case len(start) < 2:
	case start == "\xff\xfe\x00\x00", start == "\x00\x00\xfe\xff":
		return utf32.UTF32(utf32.BigEndian, utf32.UseBOM)
	case start[:2] == "\xff\xfe", start[0] != 0 && start[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case start[:2] == "\xfe\xff", start[0] == 0 && start[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return encoding.Nop
}
