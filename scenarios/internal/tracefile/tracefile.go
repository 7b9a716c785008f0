// Package tracefile reads capacity traces, loss patterns and packet dumps,
// however an editor has saved them, and says what a file is if it is not the kind wanted.
package tracefile

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"regexp"
	"strings"

	"github.com/vidsim/vidsim/scenarios/internal/document"
)

const maxFileSize = 64 << 20

// Read returns a file's text. Errors leave it to the caller to name the file.
func Read(path string) (string, error) {
	data, err := readBounded(path)
	if failure, is := errors.AsType[*fs.PathError](err); is {
		err = failure.Err
	}
	if err != nil {
		return "", err
	}
	if bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		return "", errors.New("it is compressed with gzip; unpack it first")
	}
	text := document.Text(data)
	if strings.ContainsRune(text, 0) {
		return "", errors.New("it is a binary file, not text")
	}
	return text, nil
}

func readBounded(path string) ([]byte, error) {
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular(): // opening a pipe could wait for ever
		return nil, errors.New("it is not a plain file")
	case info.Size() > maxFileSize:
		return nil, fmt.Errorf("it is larger than the limit of %d MiB", maxFileSize>>20)
	}
	return os.ReadFile(path)
}

// failedCell is what follows # where a spreadsheet has no value. Taken for a comment, its row would vanish.
var failedCell = regexp.MustCompile(`^(N/A|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)`)

// lines yields those that hold something, with their numbers, and without
// comments or the space around them.
func lines(text string) iter.Seq2[int, string] {
	return func(yield func(int, string) bool) {
		number := 0
		for line := range strings.Lines(text) {
			number++
			if content, comment, found := strings.Cut(line, "#"); found && !failedCell.MatchString(comment) {
				line = content
			}
			if line = strings.TrimSpace(line); line != "" && !yield(number, line) {
				return
			}
		}
	}
}

const packetDump = "an EvalVid packet dump"

// otherKinds holds what the first line of each looks like.
var otherKinds = []struct {
	name string
	line *regexp.Regexp
}{
	{packetDump, regexp.MustCompile(`^[\d.]+\s+id\s+\d+\s+\w+\s+\d+$`)},
	{"an EvalVid sender trace", regexp.MustCompile(`^\d+\s+[HIPB]\s+\d+\s+\d+\s`)},
	{"a trace of video frame sizes", regexp.MustCompile(`^\d+\s+([\d.]+\s+(IDR|[IPB])|[IPB]\s+[\d.]+)\s+\d+`)},
	{"a table with two columns, such as frame sizes and PSNR, or times and rates", regexp.MustCompile(`^[\d.]+(\s+|\s*[,;]\s*)[\d.]+$`)},
	{"an ns-2 event trace", regexp.MustCompile(`^[-+rd]\s+[\d.]+\s+\d+\s+\d+\s`)},
	{"a video", regexp.MustCompile(`^YUV4MPEG2`)},
}

// otherKind names the kind of a file that is not the one wanted, if it can.
func otherKind(text string) string {
	for _, first := range lines(text) {
		for _, kind := range otherKinds {
			if kind.line.MatchString(first) {
				return kind.name
			}
		}
		break
	}
	return ""
}
