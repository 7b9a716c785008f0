package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/vidsim/vidsim/sim/simtest"
)

func TestOtherProgramsUnpackTheArchives(t *testing.T) {
	date := time.Date(2020, 2, 3, 4, 5, 6, 0, time.UTC)
	for tool, c := range map[string]struct {
		pack func(string, []file, time.Time) ([]byte, error)
		flag string
	}{"tar": {packTar, "-xzf"}, "unzip": {packZip, "-q"}} {
		t.Run(tool, func(t *testing.T) {
			t.Chdir(t.TempDir())
			data, err := c.pack("top", []file{{"docs/page", 0o644, []byte("text")}}, date)
			if err == nil {
				err = os.WriteFile("archive", data, 0o644)
			}
			if err != nil {
				t.Fatal(err)
			}
			if output, err := exec.Command(simtest.Tool(t, tool), c.flag, "archive").CombinedOutput(); err != nil {
				t.Fatalf("%v\n%s", err, output)
			}
			page := filepath.Join("top", "docs", "page")
			text, _ := os.ReadFile(page)
			if info, err := os.Stat(page); err != nil || string(text) != "text" || !info.ModTime().Equal(date) {
				t.Errorf("unpacked %q, %v, %v", text, info, err)
			}
		})
	}
}
