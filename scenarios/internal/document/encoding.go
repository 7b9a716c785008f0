package document

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// toUTF8 undoes what editors do to a file: byte-order marks, wide encodings and
// line ends. Bytes of a legacy code page become U+FFFD, and damaged is true.
func toUTF8(data []byte) (text string, damaged bool) {
	if wide := wideEncoding(data); wide != nil {
		if decoded, err := wide.NewDecoder().Bytes(data); err == nil {
			data, damaged = decoded, bytes.ContainsRune(decoded, utf8.RuneError)
		}
	}
	damaged = damaged || !utf8.Valid(data)
	clean := strings.ToValidUTF8(string(data), string(utf8.RuneError))
	clean = strings.TrimRight(strings.TrimLeft(clean, "\ufeff"), "\x1a")
	return strings.ReplaceAll(strings.ReplaceAll(clean, "\r\n", "\n"), "\r", "\n"), damaged
}

// wideEncoding goes by the byte-order mark or, without one, by the zero byte
// that UTF-16 gives the ASCII character with which a file starts.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	switch {
	case len(data) < 2:
		return nil
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.ExpectBOM)
	case starts("\xff\xfe"), data[0] != 0 && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff"), data[0] == 0 && data[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

// Text decodes a file that a scenario names, as the scenario itself is decoded.
func Text(data []byte) string {
	text, _ := toUTF8(data)
	return text
}
