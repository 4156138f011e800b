// Package store keeps the outputs folder. A study's outputs are built aside and swapped in whole,
// under a lock, so that a crash, a full disk or a second run never leaves a mixture. It removes
// only files that it wrote.
package store

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"corridor/pipeline/internal/results"
)

// workDir, inside the outputs folder, holds locks, failure marks and outputs being built.
const workDir = ".corridor"

// IndexFile lists the studies of an outputs folder.
const IndexFile = "index.html"

const (
	dirMode  = 0o777 // less the user's umask
	fileMode = 0o666
)

// Store is an outputs folder.
type Store struct{ Dir string }

func (s Store) work(kind, name string) string { return filepath.Join(s.Dir, workDir, kind, name) }

// Open creates the folder if need be.
func Open(dir string) (Store, error) {
	s := Store{dir}
	for _, kind := range []string{"locks", "failed", "building", "ready", "retired"} {
		if err := os.MkdirAll(s.work(kind, ""), dirMode); err != nil {
			return s, err
		}
	}
	return s, nil
}

func (s Store) lock(ctx context.Context, name string) (*flock.Flock, error) {
	lock := flock.New(s.work("locks", name), flock.SetPermissions(fileMode))
	_, err := lock.TryLockContext(ctx, 50*time.Millisecond)
	return lock, err
}

// Slot is the output folder of one study, locked against other runs.
type Slot struct {
	Dir string

	store Store
	name  string
	lock  *flock.Flock
}

// Lock waits for a study's slot, and finishes what an interrupted run left in it.
func (s Store) Lock(ctx context.Context, name string) (*Slot, error) {
	lock, err := s.lock(ctx, name)
	if err != nil {
		return nil, err
	}
	slot := &Slot{Dir: filepath.Join(s.Dir, name), store: s, name: name, lock: lock}
	if err := slot.tidy(); err != nil {
		return nil, errors.Join(err, lock.Unlock())
	}
	return slot, nil
}

// Unlock drops anything half built, and lets other runs in.
func (s *Slot) Unlock() error { return errors.Join(s.tidy(), s.lock.Unlock()) }

// WriteIndex replaces the index with the page that render makes of the studies in the folder.
func (s Store) WriteIndex(ctx context.Context, render func([]results.Record) ([]byte, error)) (err error) {
	lock, err := s.lock(ctx, IndexFile)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, lock.Unlock()) }()
	entries, err := s.entries()
	if err != nil {
		return err
	}
	page, err := render(entries)
	if err != nil {
		return err
	}
	index := filepath.Join(s.Dir, IndexFile)
	if old, err := os.ReadFile(index); err == nil && !writtenByUs(old) {
		if err := os.Rename(index, freeName(index)); err != nil {
			return err
		}
	}
	return replaceFile(index, s.work("building", IndexFile), page)
}

// replaceFile writes to a scratch file, and renames it over path.
func replaceFile(path, scratch string, data []byte) error {
	if err := os.WriteFile(scratch, data, fileMode); err != nil {
		return errors.Join(err, removeIfThere(scratch))
	}
	return os.Rename(scratch, path)
}

func removeIfThere(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}
