package store

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"corridor/pipeline/internal/results"
)

// HistoryFile holds a study's headline results, run by run. HistoryFormat is its version.
const (
	HistoryFile   = "history.json"
	HistoryFormat = 1
)

// ErrNewerHistory is a history that a later release wrote. Adding to it could lose what this one does not know.
var ErrNewerHistory = errors.New("the history was written by a later release")

type history struct {
	Format int           `json:"format"`
	Runs   []results.Run `json:"runs"`
}

func readHistory(dir string) ([]results.Run, error) {
	data, err := os.ReadFile(filepath.Join(dir, HistoryFile))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	var h history
	if err = json.Unmarshal(data, &h); h.Format > HistoryFormat {
		return nil, ErrNewerHistory
	} else if err != nil || h.Format == 0 {
		return nil, errors.Join(errDamagedHistory, err)
	}
	return h.Runs, nil
}

var errDamagedHistory = errors.New("the history is damaged")

// History gives the study's runs, oldest first.
func (s *Slot) History() ([]results.Run, error) { return readHistory(s.Dir) }

// writeHistory starts anew after a damaged history, which salvage keeps under another name. The
// history is the one output that cannot be made again, so it alone is forced to the disk.
func (d *Draft) writeHistory(run results.Run) (err error) {
	runs, err := d.slot.History()
	if err != nil && !errors.Is(err, errDamagedHistory) {
		return err
	}
	data, err := json.MarshalIndent(history{HistoryFormat, append(runs, run)}, "", " ")
	if err != nil {
		return err
	}
	if err := d.Write(HistoryFile, append(data, '\n')); err != nil {
		return err
	}
	f, err := os.OpenFile(filepath.Join(d.Dir, HistoryFile), os.O_WRONLY, fileMode)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}

// MarkFailed records why the study's outputs are stale.
func (s *Slot) MarkFailed(reason string, at time.Time) error {
	data, err := json.Marshal(results.Failure{Time: at, Reason: reason})
	if err != nil {
		return err
	}
	if err := s.tidy(); err != nil { // frees the room that a half-built draft takes
		return err
	}
	return replaceFile(s.store.work("failed", s.name), s.store.work("building", s.name), data)
}

// MarkCurrent records that the outputs match the inputs.
func (s *Slot) MarkCurrent() error { return removeIfThere(s.store.work("failed", s.name)) }

func (s Store) entries() ([]results.Record, error) {
	folders, err := os.ReadDir(s.Dir)
	if err != nil {
		return nil, err
	}
	marks, err := os.ReadDir(s.work("failed", ""))
	if err != nil {
		return nil, err
	}
	failed := map[string]bool{}
	var names []string
	for _, mark := range marks {
		failed[mark.Name()], names = true, append(names, mark.Name())
	}
	for _, folder := range folders {
		if folder.IsDir() && !strings.HasPrefix(folder.Name(), ".") {
			names = append(names, folder.Name())
		}
	}
	slices.Sort(names)
	var entries []results.Record
	for _, name := range slices.Compact(names) {
		e := results.Record{Name: name}
		e.Runs, _ = readHistory(filepath.Join(s.Dir, name)) // an unreadable history is reported by the study's own run
		if failed[name] {
			e.Failure = &results.Failure{}
			if data, err := os.ReadFile(s.work("failed", name)); err == nil {
				_ = json.Unmarshal(data, e.Failure) // a damaged mark still marks
			}
		}
		if e.Runs != nil || e.Failure != nil {
			entries = append(entries, e)
		}
	}
	return entries, nil
}
