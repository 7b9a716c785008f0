package main

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const (
	module     = "github.com/vidsim/vidsim/"
	moduleRoot = "../.."
)

// mayImport holds, for each top folder, the others that it may use.
var mayImport = map[string][]string{
	"sim":       {},
	"links":     {"sim"},
	"video":     {"sim"},
	"results":   {"sim"},
	"nodes":     {"sim", "links", "video", "results"},
	"scenarios": {"sim", "links", "video", "results", "nodes"},
	"cmd":       {"sim", "links", "video", "results", "nodes", "scenarios"},
}

func topFolder(path string) string {
	top, _, _ := strings.Cut(path, "/")
	return top
}

func checkImports(t *testing.T, name string) {
	allowed, known := mayImport[topFolder(name)]
	if !known {
		t.Errorf("%s is outside the project's folders", name)
	}
	file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(moduleRoot, name), nil, parser.ImportsOnly)
	if err != nil {
		t.Fatal(err)
	}
	for _, spec := range file.Imports {
		imported, isOurs := strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), module)
		if top := topFolder(imported); imported == "C" || isOurs && top != topFolder(name) && !slices.Contains(allowed, top) {
			t.Errorf("%s may not import %s", name, imported)
		}
	}
}

func TestImportsRunOneWay(t *testing.T) {
	seen := map[string]bool{}
	err := fs.WalkDir(os.DirFS(moduleRoot), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && (name[0] == '.' || name == "out" || name == "vendor"):
			return fs.SkipDir
		case strings.HasSuffix(name, ".go"):
			seen[topFolder(name)] = true
			checkImports(t, name)
		}
		return nil
	})
	if err != nil || len(seen) < len(mayImport) {
		t.Errorf("found code in %v, with error %v", seen, err)
	}
}

func TestEveryPackageSaysWhatItIsFor(t *testing.T) {
	documented := map[string]bool{}
	err := fs.WalkDir(os.DirFS(moduleRoot), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && (name[0] == '.' || name == "out" || entry.Name() == "testdata"):
			return fs.SkipDir
		case !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), filepath.Join(moduleRoot, name), nil, parser.PackageClauseOnly|parser.ParseComments)
		if err == nil {
			documented[filepath.Dir(name)] = documented[filepath.Dir(name)] || file.Doc.Text() != ""
		}
		return err
	})
	if err != nil || len(documented) < len(mayImport) {
		t.Fatalf("found %d packages, with error %v", len(documented), err)
	}
	for folder, has := range documented {
		if !has {
			t.Errorf("%s has no doc comment", folder)
		}
	}
}
