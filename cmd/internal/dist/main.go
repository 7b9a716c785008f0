// Dist builds the release archives. Run it with make dist.
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"
)

const checksumFile = "SHA256SUMS"

// A release is what the archives of all platforms have in common.
type release struct {
	goCommand, version, out string
	// date is that of every file, so that a commit always gives the same bytes.
	date time.Time
}

type platform struct{ os, arch string }

func main() {
	var r release
	flag.StringVar(&r.goCommand, "go", "go", "the go command")
	flag.StringVar(&r.version, "version", "", "the version")
	flag.StringVar(&r.out, "out", "", "the folder for the archives")
	seconds := flag.Int64("date", 0, "the files' date, in seconds since 1970")
	flag.Parse()
	r.date = time.Unix(*seconds, 0).UTC()
	if err := r.make(flag.Args()); err != nil {
		fmt.Fprintln(os.Stderr, "dist:", err)
		os.Exit(1)
	}
}

var (
	validVersion  = regexp.MustCompile(`^[\w.+-]+$`)
	validPlatform = regexp.MustCompile(`^(\w+)/(\w+)$`)
)

func parsePlatforms(names []string) (platforms []platform, err error) {
	for _, name := range names {
		parts := validPlatform.FindStringSubmatch(name)
		if parts == nil {
			return nil, fmt.Errorf("%q is no platform; write one such as linux/amd64", name)
		}
		platforms = append(platforms, platform{parts[1], parts[2]})
	}
	if platforms == nil {
		return nil, errors.New("name a platform, such as linux/amd64")
	}
	return platforms, nil
}

func (r release) make(platformNames []string) error {
	if !validVersion.MatchString(r.version) {
		return fmt.Errorf("the version %q cannot be part of a file's name; set VERSION", r.version)
	}
	platforms, err := parsePlatforms(platformNames)
	if err != nil {
		return err
	}
	common, err := r.commonFiles()
	if err == nil {
		err = os.MkdirAll(r.out, 0o755)
	}
	if err != nil {
		return err
	}
	var sums strings.Builder
	for _, p := range platforms {
		name, data, err := r.archive(p, common)
		if err == nil {
			err = os.WriteFile(filepath.Join(r.out, name), data, 0o644)
		}
		if err != nil {
			return fmt.Errorf("%s/%s: %w", p.os, p.arch, err)
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(data), name)
		fmt.Println(filepath.Join(r.out, name))
	}
	return os.WriteFile(filepath.Join(r.out, checksumFile), []byte(sums.String()), 0o644)
}

func (r release) archive(p platform, common []file) (name string, data []byte, err error) {
	program, err := r.program(p)
	if err != nil {
		return "", nil, err
	}
	folder := fmt.Sprintf("vidsim-%s-%s-%s", r.version, p.os, p.arch)
	pack, ending := packTar, ".tar.gz"
	if p.os == "windows" {
		pack, ending = packZip, ".zip"
	}
	data, err = pack(folder, append([]file{program}, common...), r.date)
	return folder + ending, data, err
}
