package campaign

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

func TestTheBuildIDIsThatWhichGoReads(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("needs an ELF program")
	}
	want, err := exec.Command("go", "tool", "buildid", os.Args[0]).Output()
	if err != nil {
		t.Skipf("needs go tool buildid: %v", err)
	}
	if got := buildID(os.Args[0]); !goBuildID.Match(got) || !bytes.Equal(bytes.TrimRight(got, "\x00"), bytes.TrimSpace(want)) {
		t.Errorf("read %q, want %q", got, want)
	}
}

func TestProgramsWithoutABuildIDAreToldApartByContent(t *testing.T) {
	sums := map[string]bool{}
	for _, content := range []string{"one", "two", "one"} {
		path := filepath.Join(t.TempDir(), "program")
		if err := os.WriteFile(path, []byte(content), 0o644); err != nil {
			t.Fatal(err)
		}
		sum, err := programSum(path)
		if err != nil {
			t.Fatal(err)
		}
		sums[sum] = true
	}
	if len(sums) != 2 {
		t.Errorf("two contents gave the sums %v", sums)
	}
}
