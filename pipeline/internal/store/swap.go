package store

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"corridor/pipeline/internal/results"
)

// Draft is a study's next outputs, not yet visible.
type Draft struct {
	Dir string

	slot *Slot
	sums map[string]uint32 // of the files written through Write
}

// Begin starts an empty draft.
func (s *Slot) Begin() (*Draft, error) {
	d := &Draft{Dir: s.store.work("building", s.name), slot: s, sums: map[string]uint32{}}
	return d, os.Mkdir(d.Dir, dirMode)
}

// Write adds a file. name has forward slashes.
func (d *Draft) Write(name string, data []byte) error {
	path := filepath.Join(d.Dir, filepath.FromSlash(name))
	if strings.Contains(name, "/") {
		if err := os.MkdirAll(filepath.Dir(path), dirMode); err != nil {
			return err
		}
	}
	d.sums[name] = checksum(data)
	return os.WriteFile(path, data, fileMode)
}

// Commit makes the draft the study's outputs, with the run added to its history.
func (d *Draft) Commit(stamp Stamp, run results.Run) error {
	s := d.slot
	if err := d.writeHistory(run); err != nil {
		return err
	}
	if err := d.writeManifest(stamp); err != nil {
		return err
	}
	info, err := os.Lstat(s.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		return os.Rename(d.Dir, s.Dir)
	} else if err != nil {
		return err
	} else if !info.IsDir() {
		return &fs.PathError{Op: "replace", Path: s.Dir, Err: syscall.ENOTDIR}
	}
	d.linkOthersFiles()
	ready := s.store.work("ready", s.name)
	if err := os.Rename(d.Dir, ready); err != nil {
		return err
	}
	if exchange(ready, s.Dir) == nil {
		return nil
	}
	return s.swapInTwoSteps()
}

// swapInTwoSteps serves systems with no atomic exchange. If it is cut short between the steps, tidy puts the old outputs back.
func (s *Slot) swapInTwoSteps() error {
	if err := os.Rename(s.Dir, s.store.work("retired", s.name)); err != nil {
		return err
	}
	return os.Rename(s.store.work("ready", s.name), s.Dir)
}

// linkOthersFiles makes the files that the user put among the outputs appear in the draft too, so
// that they never leave their place. Where links fail, salvage moves them after the swap.
func (d *Draft) linkOthersFiles() {
	ours := writtenIn(d.slot.Dir, d.Dir)
	_ = walkFiles(d.slot.Dir, func(name string) error {
		to := filepath.Join(d.Dir, name)
		if !ours[filepath.ToSlash(name)] && os.MkdirAll(filepath.Dir(to), dirMode) == nil {
			_ = os.Link(filepath.Join(d.slot.Dir, name), to)
		}
		return nil
	})
}

func walkFiles(dir string, visit func(name string) error) error {
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		name, err := filepath.Rel(dir, path)
		if err != nil {
			return err
		}
		return visit(name)
	})
}

// tidy brings a slot to rest from any point of a commit.
func (s *Slot) tidy() error {
	retired := s.store.work("retired", s.name)
	if exists(retired) && !exists(s.Dir) {
		if err := os.Rename(retired, s.Dir); err != nil {
			return err
		}
	}
	return errors.Join(s.salvage(retired), s.salvage(s.store.work("ready", s.name)), os.RemoveAll(s.store.work("building", s.name)))
}

// salvage empties a folder that is no longer the study's outputs: our files go, and anyone else's
// move to the outputs. The manifest goes last, so that a second attempt still knows which is which.
func (s *Slot) salvage(dir string) error {
	if !exists(dir) {
		return nil
	}
	ours := writtenIn(dir, s.Dir)
	var folders []string
	err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		name, _ := filepath.Rel(dir, path)
		to := filepath.Join(s.Dir, name)
		switch {
		case err != nil || name == manifestFile:
			return err
		case entry.IsDir():
			folders = append(folders, path)
			if inside, _ := os.ReadDir(path); len(inside) == 0 && !ours[filepath.ToSlash(name)] {
				return os.MkdirAll(to, dirMode)
			}
			return nil
		case ours[filepath.ToSlash(name)] || sameFile(path, to):
			return os.Remove(path)
		}
		if err := os.MkdirAll(filepath.Dir(to), dirMode); err != nil {
			return err
		}
		return os.Rename(path, freeName(to))
	})
	for _, folder := range slices.Backward(folders) {
		if folder == dir && err == nil {
			err = removeIfThere(filepath.Join(dir, manifestFile))
		}
		if err == nil {
			err = os.Remove(folder)
		}
	}
	return err
}

func sameFile(a, b string) bool {
	x, errX := os.Lstat(a)
	y, errY := os.Lstat(b)
	return errX == nil && errY == nil && os.SameFile(x, y)
}

// freeName is path or, if that is taken, path with "kept" and a number before its extension.
func freeName(path string) string {
	extension, free := filepath.Ext(path), path
	for n := 1; exists(free); n++ {
		free = strings.TrimSuffix(path, extension) + ".kept-" + strconv.Itoa(n) + extension
	}
	return free
}

// Generator is the mark that our pages carry.
const Generator = `<meta name="generator" content="corridor">`

func writtenByUs(page []byte) bool { return len(page) == 0 || bytes.Contains(page, []byte(Generator)) }
