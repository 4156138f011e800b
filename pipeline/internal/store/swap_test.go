package store

import (
	"os"
	"path/filepath"
	"testing"

	"corridor/pipeline/internal/results"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// TestTheTwoStepSwapRecoversFromEachStep stops, at every step, the swap that Windows uses.
func TestTheTwoStepSwapRecoversFromEachStep(t *testing.T) {
	for steps, want := range []string{"old", "old", "old", "new"} {
		store, err := Open(t.TempDir())
		must(t, err)
		draft := func(content string) (*Slot, *Draft) {
			slot, err := store.Lock(t.Context(), "a")
			must(t, err)
			d, err := slot.Begin()
			must(t, err)
			must(t, d.Write("tables/ours.csv", []byte(content)))
			return slot, d
		}
		slot, d := draft("old")
		must(t, d.Commit(Stamp{}, results.Run{}))
		must(t, slot.Unlock())
		must(t, os.WriteFile(filepath.Join(slot.Dir, "tables", "mine.txt"), []byte("mine"), fileMode))

		slot, d = draft("new")
		must(t, d.writeHistory(results.Run{}))
		must(t, d.writeManifest(Stamp{}))
		ready := store.work("ready", "a")
		if steps == 3 {
			must(t, os.Rename(d.Dir, ready))
			must(t, slot.swapInTwoSteps())
		} else {
			for _, move := range [][2]string{{d.Dir, ready}, {slot.Dir, store.work("retired", "a")}}[:steps] {
				must(t, os.Rename(move[0], move[1]))
			}
		}
		must(t, slot.lock.Unlock()) // as when the process dies

		slot, err = store.Lock(t.Context(), "a")
		must(t, err)
		ours, _ := os.ReadFile(filepath.Join(slot.Dir, "tables", "ours.csv"))
		mine, _ := os.ReadFile(filepath.Join(slot.Dir, "tables", "mine.txt"))
		tables, _ := os.ReadDir(filepath.Join(slot.Dir, "tables"))
		if _, whole := slot.Whole(); !whole || string(ours) != want || string(mine) != "mine" || len(tables) != 2 {
			t.Errorf("after %d steps: whole %t, ours %q, the user's %q, among %v", steps, whole, ours, mine, tables)
		}
		must(t, slot.Unlock())
	}
}
