package main

import (
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
)

// A file is one of an archive's.
type file struct {
	name string
	mode fs.FileMode
	data []byte
}

// printed lists the files that vidsim itself prints.
var printed = []struct {
	name string
	args []string
}{
	{"vidsim.schema.json", []string{"check", "--schema"}},
	{"completions/vidsim.bash", []string{"completion", "bash"}},
	{"completions/_vidsim", []string{"completion", "zsh"}},
	{"completions/vidsim.fish", []string{"completion", "fish"}},
	{"completions/vidsim.ps1", []string{"completion", "powershell"}},
}

func (r release) commonFiles() (files []file, err error) {
	pages, _ := filepath.Glob("docs/*.*")
	for _, page := range append([]string{"README.md"}, pages...) {
		data, err := os.ReadFile(page)
		if err != nil {
			return nil, err
		}
		files = append(files, file{filepath.ToSlash(page), 0o644, data})
	}
	err = r.withProgram(platform{runtime.GOOS, runtime.GOARCH}, func(path string) error {
		for _, p := range printed {
			data, err := exec.Command(path, p.args...).Output()
			if err != nil {
				return fmt.Errorf("vidsim %v: %w", p.args, err)
			}
			files = append(files, file{p.name, 0o644, data})
		}
		return nil
	})
	return files, err
}

func (r release) program(p platform) (program file, err error) {
	err = r.withProgram(p, func(path string) (err error) {
		program = file{name: filepath.Base(path), mode: 0o755}
		program.data, err = os.ReadFile(path)
		return err
	})
	return program, err
}

// withProgram builds vidsim, and removes it after use.
func (r release) withProgram(p platform, use func(path string) error) error {
	folder, err := os.MkdirTemp("", "vidsim-dist")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "vidsim")
	if p.os == "windows" {
		path += ".exe"
	}
	build := exec.Command(r.goCommand, "build", "-trimpath", "-ldflags", "-s -w -X main.version="+r.version, "-o", path, "./cmd/vidsim")
	// The builder's own flags and level of processor must not get into a release.
	build.Env = append(os.Environ(), "GOOS="+p.os, "GOARCH="+p.arch, "CGO_ENABLED=0", "GOFLAGS=-buildvcs=false", "GOAMD64=v1", "GOARM64=v8.0")
	build.Stderr = os.Stderr
	if err := build.Run(); err != nil {
		return fmt.Errorf("go build: %w", err)
	}
	return use(path)
}
