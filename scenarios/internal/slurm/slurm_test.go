package slurm

import (
	"cmp"
	"strings"
	"testing"
)

func FuzzJobID(f *testing.F) {
	for _, seed := range []string{"42\n", "42;north\n", "Charged to project 7\n42", "Submitted batch job 42\n", "4 2\n;1\n", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, output string) {
		want := ""
		for line := range strings.SplitSeq(output, "\n") {
			if id, _, _ := strings.Cut(line, ";"); strings.Trim(id, "0123456789") == "" {
				want = cmp.Or(want, id)
			}
		}
		if got := jobID([]byte(output)); got != want {
			t.Errorf("%q gives the ID %q, want %q", output, got, want)
		}
	})
}
