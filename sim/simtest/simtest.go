// Package simtest finds the outside programs and files that some of vidsim's
// tests need. A test that lacks one is skipped with a message, or fails when
// VIDSIM_TEST_ALL is set, as it is in continuous integration.
package simtest

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// Tool returns the path of a program, such as ffmpeg.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		missing(t, name+" on the PATH")
	}
	return path
}

// Shared returns the absolute path of a file in the folder of reference
// material: VIDSIM_SHARED, or else "shared" beside the repository.
func Shared(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("VIDSIM_SHARED")
	if folder == "" {
		folder = filepath.Join(moduleRoot(t), "..", "shared")
	}
	path := filepath.Join(folder, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		missing(t, path)
	}
	return path
}

// Clip writes a reference clip, such as "foreman", as a y4m file of the given
// size, such as "176x144", and returns its path. The test removes it.
func Clip(t testing.TB, name, size string) string {
	t.Helper()
	ffmpeg := Tool(t, "ffmpeg")
	found, err := filepath.Glob(filepath.Join(Shared(t, "video"), name+"_*.mp4"))
	if err != nil || len(found) == 0 {
		missing(t, "the reference clip "+name)
	}
	path := filepath.Join(t.TempDir(), name+".y4m")
	output, err := exec.Command(ffmpeg, "-v", "error", "-i", found[0], "-map", "0:v:0",
		"-vf", "scale="+size+":flags=lanczos", "-vsync", "passthrough", path).CombinedOutput()
	if err != nil {
		t.Fatalf("converting %s: %v\n%s", found[0], err, output)
	}
	return path
}

func missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("VIDSIM_TEST_ALL") != "" {
		t.Fatalf("needs %s", what)
	}
	t.Skipf("needs %s", what)
}

func moduleRoot(t testing.TB) string {
	t.Helper()
	folder, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for ; folder != filepath.Dir(folder); folder = filepath.Dir(folder) {
		if _, err := os.Stat(filepath.Join(folder, "go.mod")); err == nil {
			return folder
		}
	}
	t.Fatal("no go.mod above the working folder")
	return ""
}
