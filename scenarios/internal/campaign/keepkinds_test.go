package campaign

import (
	"slices"
	"strings"
	"testing"
	"unicode"
)

func TestKeepTakesAnyCaseAndSuggests(t *testing.T) {
	kinds, err := parseKeep([]string{"PCAP", " Frames ", "pcap"})
	if err != nil || len(kinds) != 2 || kinds[0].word != "frames" || kinds[1].word != "pcap" {
		t.Errorf("got %v, %v", kinds, err)
	}
	if _, err := parseKeep([]string{"frame"}); err == nil || !strings.Contains(err.Error(), `did you mean "frames"?`) {
		t.Errorf("got %v", err)
	}
}

func FuzzKeep(f *testing.F) {
	for _, seed := range []string{"frames,packets", "Video, pcap,video", "", "frame", "pcap,\xff\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, list string) {
		words := strings.Split(list, ",")
		kinds, err := parseKeep(words)
		if err != nil {
			if strings.ContainsFunc(err.Error(), unicode.IsControl) {
				t.Errorf("%q is not one plain line", err)
			}
			return
		}
		var got []string
		for _, kind := range kinds {
			got = append(got, kind.word)
		}
		want := strings.Fields(strings.ToLower(strings.Join(words, " ")))
		slices.Sort(got)
		if slices.Sort(want); !slices.Equal(got, slices.Compact(want)) {
			t.Errorf("%q keeps %q", list, got)
		}
	})
}
