package pipeline_test

import (
	"go/build"
	"io/fs"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// TestImportsRunOneWay holds the code to the table of packages in docs/architecture.md.
func TestImportsRunOneWay(t *testing.T) {
	mayImport := map[string][]string{}
	for _, row := range regexp.MustCompile("(?m)^\\| `([a-z/]+)` \\|.*\\|([^|]*)\\|$").FindAllStringSubmatch(read(t, "../docs/architecture.md"), -1) {
		mayImport[row[1]] = append(strings.Fields(strings.ReplaceAll(row[2], ",", " ")), row[1])
		for _, lower := range mayImport[row[1]] {
			if mayImport[lower] == nil {
				t.Errorf("%s imports %s, which must stand above it in the table", row[1], lower)
			}
		}
	}
	layerOf := func(dir string) string {
		top, _, _ := strings.Cut(strings.TrimPrefix(dir, "pipeline/internal/"), "/")
		return top
	}
	for _, top := range []string{"cmd", "pipeline", "templates"} {
		must(t, fs.WalkDir(os.DirFS(".."), top, func(dir string, entry fs.DirEntry, err error) error {
			p, notAPackage := build.ImportDir(path.Join("..", dir), 0)
			if err != nil || !entry.IsDir() || notAPackage != nil {
				return err
			}
			if p.Doc == "" || mayImport[layerOf(dir)] == nil {
				t.Errorf("%s needs a doc comment, and a row in docs/architecture.md", dir)
			}
			for _, imported := range p.Imports {
				own, ours := strings.CutPrefix(imported, "corridor/")
				if (ours && !slices.Contains(mayImport[layerOf(dir)], layerOf(own))) || imported == "net" || imported == "net/http" {
					t.Errorf("%s must not import %s", dir, imported)
				}
			}
			return nil
		}))
	}
}
