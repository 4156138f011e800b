package pipeline

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"corridor/pipeline/internal/ingest"
	"corridor/pipeline/internal/table"
)

// programID changes with any change to the running program.
var programID = sync.OnceValue(func() string {
	sum := crc32.NewIEEE()
	file, err := os.Executable()
	if err == nil {
		err = copyFile(sum, os.DirFS(filepath.Dir(file)), filepath.Base(file))
	}
	if err != nil {
		return Version
	}
	return fmt.Sprintf("%s %08x", Version, sum.Sum32())
})

func copyFile(w io.Writer, fsys fs.FS, name string) error {
	f, err := fsys.Open(name)
	if err != nil {
		return err
	}
	var buffer [16 << 10]byte
	_, err = io.CopyBuffer(w, io.LimitReader(f, table.MaxFileBytes+1), buffer[:])
	return errors.Join(err, f.Close())
}

// unread are the kinds of file, often large, that no study reads. Only their names count.
var unread = []string{".mp4", ".mov", ".avi", ".mkv", ".zip", ".rar", ".7z", ".pdf", ".dwg", ".docx", ".kmz"}

// fingerprint sums the program, the settings and the content of the study's files. It is blank,
// and matches nothing, if any of them cannot be read.
func (s *settings) fingerprint(fsys fs.FS, f *folder, outReal string) string {
	sum := sha256.New()
	_, _ = fmt.Fprintf(sum, "%q %q %t %q\n", programID(), s.Language, s.Simulate, s.config.Text) // a hash takes every write
	var walk fs.WalkDirFunc
	walk = func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && (ingest.Clutter(entry.Name()) || filepath.Join(f.real, name) == outReal):
			return fs.SkipDir
		case entry.IsDir() || ingest.Clutter(entry.Name()):
			return nil
		}
		info, err := fs.Stat(fsys, name)
		if err != nil {
			return err
		}
		if info.IsDir() { // a link to a folder of the study
			return fs.WalkDir(fsys, name, walk)
		}
		_, _ = fmt.Fprintf(sum, "%q %d\n", name, info.Size())
		if !info.Mode().IsRegular() || slices.Contains(unread, strings.ToLower(path.Ext(name))) {
			return nil
		}
		return copyFile(sum, fsys, name)
	}
	if fs.WalkDir(fsys, ".", walk) != nil {
		return ""
	}
	return hex.EncodeToString(sum.Sum(nil))
}
