package document

import (
	"slices"
	"testing"
	"unicode/utf8"
)

func FuzzPath(f *testing.F) {
	for _, seed := range []string{`links."a.b".queue.bands[0].limit`, "flows.load{1..50}.rate", " a . 'b\\' ", `"e\u0301".""`, "a..b", "a[1][2]=x"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		path, err := ParsePath(text)
		if err != nil || !utf8.ValidString(text) || len(text) > maxText/10 {
			return
		}
		edit, err := ParseSetting(path.String()+"=1", Place{})
		if err != nil || !slices.Equal(edit.Path, path) || edit.Value.Text != "1" {
			t.Errorf("%q is the path %q, which --set reads back as %q, %v", text, []string(path), []string(edit.Path), err)
		}
	})
}
