package campaign

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/vidsim/vidsim/scenarios/internal/spec"
)

func TestFileNamesAreSafeAndDistinct(t *testing.T) {
	pieces := rapid.SampledFrom([]string{"a", "A", "_2", ".", "..", "/", `\`, "-", " ", "$(", "\x00", "%", "pct", "語", "ς", "σ", strings.Repeat("語", 90)})
	texts := rapid.Map(rapid.SliceOfN(pieces, 0, 3), func(parts []string) string { return strings.Join(parts, "") })
	rapid.Check(t, func(t *rapid.T) {
		names := distinctFileNames(rapid.SliceOfN(texts, 10, 40).Draw(t, "texts"))
		for i, name := range names {
			if name == "" || len(name) > 200 || strings.ContainsAny(name, "/\\ $(\x00%") || strings.ContainsAny(name[:1], ".-") {
				t.Fatalf("the name %q", name)
			}
			if slices.ContainsFunc(names[:i], func(other string) bool { return strings.EqualFold(name, other) }) {
				t.Fatalf("%q twice in %q", name, names)
			}
		}
	})
}

func TestFileNamesStayRecognisable(t *testing.T) {
	got := distinctFileNames([]string{"a/b", "a_b", "Call", "call", "vidéo-1.5", "nul", "../up"})
	if want := []string{"a_b_2", "a_b", "Call", "call_2", "vidéo-1.5", "_nul", "_._up"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	point := []spec.Setting{{Path: "links.path.loss.rate", Text: "5%"}, {Path: "duration", Text: "1.5s"}}
	if got := caseFolders([]spec.Case{{Variant: "both", Point: point}}); got[0] != "both_rate=5pct_duration=1.5s" {
		t.Errorf("got %q", got)
	}
}
