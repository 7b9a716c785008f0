package folder

import (
	"maps"
	"os"
	"path/filepath"
	"testing"
)

func FuzzList(f *testing.F) {
	f.Add([]byte("1f  summary.json\n2e  runs/a b/1/packets.csv\n3d  ../outside\n4c  /root\nno name"))
	path := filepath.Join(f.TempDir(), "files")
	f.Fuzz(func(t *testing.T, data []byte) {
		read := func(data []byte) list {
			if err := os.WriteFile(path, data, 0o600); err != nil {
				t.Fatal(err)
			}
			files, err := readList(path)
			if err != nil {
				t.Fatal(err)
			}
			return files
		}
		files := read(data)
		for name := range files {
			if relative, err := filepath.Rel("out", filepath.Join("out", name)); err != nil || filepath.ToSlash(relative) != name || !filepath.IsLocal(relative) {
				t.Errorf("%q leads out of the folder", name)
			}
		}
		if again := read(files.encode()); !maps.Equal(again, files) {
			t.Errorf("%q comes back as %q", files, again)
		}
	})
}
