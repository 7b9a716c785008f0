package campaign

import (
	"crypto/sha256"
	"debug/elf"
	"encoding/hex"
	"fmt"
	"os"
	"regexp"
	"sync"

	"github.com/vidsim/vidsim/scenarios/internal/campaign/folder"
)

var binarySum = sync.OnceValues(func() (string, error) {
	// On Linux this is the running program, even if its file has since been replaced.
	if sum, err := programSum("/proc/self/exe"); err == nil {
		return sum, nil
	}
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	return programSum(path)
})

// goBuildID is the form in which the go command stamps a program. The last of
// its four hashes is of the file's content; see cmd/go/internal/work/buildid.go.
var goBuildID = regexp.MustCompile(`^([\w-]{20}/){3}[\w-]{20}\x00*$`)

// programSum tells programs apart by their build ID where they have one, since
// hashing a whole program takes a tenth as long as a short command.
func programSum(path string) (string, error) {
	info, err := os.Stat(path)
	if err != nil {
		return "", err
	}
	id := buildID(path)
	if !goBuildID.Match(id) {
		return folder.Checksum(path)
	}
	sum := sha256.Sum256(fmt.Appendf(id, " %d", info.Size()))
	return hex.EncodeToString(sum[:]), nil
}

// buildID returns nil unless the file is ELF and has one.
func buildID(path string) []byte {
	const noteHeader = 16 // two lengths, a type and the name "Go"
	file, err := elf.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	section := file.Section(".note.go.buildid")
	if section == nil {
		return nil
	}
	note, err := section.Data()
	if err != nil || len(note) < noteHeader {
		return nil
	}
	return note[noteHeader:]
}
