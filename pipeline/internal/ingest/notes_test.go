package ingest

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

const png = "\x89PNG\r\n\x1a\n"

// besideAPicture writes a study in a folder that has outside.png next to it, and opens it as the pipeline does.
func besideAPicture(t *testing.T, parent string, files folder) *os.Root {
	t.Helper()
	dir := filepath.Join(parent, "study")
	root, err := (*os.Root)(nil), errors.Join(os.CopyFS(dir, crossing.with(files).tree()), os.WriteFile(filepath.Join(parent, "outside.png"), []byte(png), 0o600))
	if err == nil {
		root, err = os.OpenRoot(dir)
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = root.Close() })
	return root
}

func TestImagesInsideTheFolder(t *testing.T) {
	s := crossing.with(folder{
		"study.yaml": `logo: fotos\logo.png`, "notes.md": "![cruce](fotos/el%20cruce.jpg)\n",
		"fotos/logo.png": png, "fotos/el cruce.jpg": "\xff\xd8\xff\xe0",
	}).mustLoad(t)
	if len(s.Images) != 2 || s.Images[0].MediaType != "image/png" || s.Images[1].MediaType != "image/jpeg" || s.Images[1].Path != "fotos/el%20cruce.jpg" {
		t.Errorf("got %+v", s.Images)
	}
	expect(t, crossing.with(folder{"notes.md": "![a](nodes.csv)\n\n![b](lost.png)\n"}).load().Findings,
		"warning notes.md:1: …is not an image", "warning notes.md:3: …no such file")
}

func TestImagesOutsideTheFolderAreNotRead(t *testing.T) {
	for name, written := range map[string]func(parent string) string{
		"dots":         func(string) string { return "../outside.png" },
		"buried dots":  func(string) string { return "fotos/../../outside.png" },
		"escaped dots": func(string) string { return "%2e%2e/outside.png" },
		"backslashes":  func(string) string { return `..\outside.png` },
		"absolute":     func(parent string) string { return filepath.ToSlash(filepath.Join(parent, "outside.png")) },
		"file URL":     func(parent string) string { return "file://" + filepath.ToSlash(filepath.Join(parent, "outside.png")) },
	} {
		t.Run(name, func(t *testing.T) {
			parent := t.TempDir()
			root := besideAPicture(t, parent, folder{"study.yaml": "logo: '" + written(parent) + "'\n", "notes.md": "Texto\n\n![x](<" + written(parent) + ">)\n"})
			loaded := Load(root.FS(), "study", &Config{})
			expect(t, loaded.Findings, "error study.yaml:1: logo: …outside the study folder", "warning notes.md:3: …outside the study folder")
			if loaded.Images != nil {
				t.Errorf("read %s", loaded.Images[0].Path)
			}
		})
	}
}

func TestLinksOutOfTheFolderAreNotFollowed(t *testing.T) {
	parent := t.TempDir()
	root := besideAPicture(t, parent, folder{"study.yaml": "logo: logo.png\n", "notes.md": "![x](up/outside.png)\n"})
	for link, target := range map[string]string{"logo.png": filepath.Join(parent, "outside.png"), "up": "..", "counts.csv": filepath.Join("..", "outside.png")} {
		if err := os.Symlink(target, filepath.Join(root.Name(), link)); err != nil {
			t.Skipf("this system makes no links: %v", err)
		}
	}
	loaded := Load(root.FS(), "study", &Config{})
	expect(t, loaded.Findings, "error counts.csv: …link to outside", "error study.yaml:1: logo: …link to outside", "warning notes.md:1: …link to outside")
	if loaded.Images != nil {
		t.Errorf("read %s", loaded.Images[0].Path)
	}
}
