package pipeline_test

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"corridor/pipeline"
	"corridor/pipeline/internal/fixture"
)

// night is a folder of studies and its outputs.
type night struct {
	*testing.T
	in string
	pipeline.Options
}

func newNight(t *testing.T, names ...string) *night {
	n := &night{t, t.TempDir(), pipeline.Options{OutDir: t.TempDir(), Language: "en"}}
	for _, name := range names {
		fixture.Arterial(2).Write(t, n.in, name)
	}
	return n
}

func (n *night) expect(done, skipped, failed int) map[string]pipeline.Outcome {
	n.Helper()
	s, outcomes := batch(n, n.Options, n.in)
	if s.Done != done || s.Skipped != skipped || s.Failed != failed {
		n.Fatalf("%s; want %d, %d and %d: %+v", s, done, skipped, failed, outcomes)
	}
	return outcomes
}

func (n *night) edit(file, old, fresh string) {
	write(n, strings.ReplaceAll(read(n, n.in, file), old, fresh), n.in, file)
}

func (n *night) runsOf(name string) int {
	return len(document(read(n, n.OutDir, name, "history.json")).at("runs").items())
}

func (n *night) index() string { return read(n, n.OutDir, "index.html") }

func TestOnlyWhatChangedRunsAgain(t *testing.T) {
	n := newNight(t, "a", "north/b")
	n.expect(2, 0, 0)
	n.expect(0, 2, 0)

	volumes := filepath.Join(n.in, "a/volumes.csv")
	must(t, os.Chtimes(volumes, time.Time{}, time.Unix(1e9, 0)))
	write(t, "Excel's lock", n.in, "a/~$volumes.xlsx")
	n.expect(0, 2, 0)
	n.edit("a/volumes.csv", "950", "951") // the same size, and the same time
	must(t, os.Chtimes(volumes, time.Time{}, time.Unix(1e9, 0)))
	n.expect(1, 1, 0)

	must(t, os.Remove(filepath.Join(n.OutDir, "a/tables/nodes.csv")))
	write(t, strings.Replace(read(t, n.OutDir, "b/report.html"), "<h1>", "<h2>", 1), n.OutDir, "b/report.html")
	n.expect(2, 0, 0)

	n.Language = "es"
	n.expect(2, 0, 0)
	n.ConfigFile = filepath.Join(t.TempDir(), "config.yaml")
	write(t, "defaults: {units: us}", n.ConfigFile)
	n.expect(2, 0, 0)
	n.expect(0, 2, 0)
	n.Force = true
	n.expect(2, 0, 0)
	if a, b := n.runsOf("a"), n.runsOf("b"); a != 6 || b != 5 {
		t.Errorf("histories of %d and %d runs, want 6 and 5", a, b)
	}
}

func TestABrokenStudyKeepsItsOutputsAndIsMarkedStale(t *testing.T) {
	n := newNight(t, "a", "b")
	n.expect(2, 0, 0)
	good := filesOf(t, filepath.Join(n.OutDir, "a"))
	n.edit("a/volumes.csv", "950", "many")
	n.edit("b/volumes.csv", "950", "900")
	problem := n.expect(1, 0, 1)["a"].Findings[0]
	wantText(t, "the error", problem.String(), filepath.Join("a", "volumes.csv")+":2: through: ", "many")
	if !maps.Equal(good, filesOf(t, filepath.Join(n.OutDir, "a"))) {
		t.Error("the failed run changed the outputs")
	}
	wantText(t, "the index", n.index(), `class="caution"`, "volumes.csv:2: through")

	n.edit("a/volumes.csv", "many", "950")
	if n.expect(0, 2, 0); strings.Contains(n.index(), `class="caution"`) {
		t.Error("the mended study is still marked")
	}
	must(t, os.Remove(filepath.Join(n.in, "b/study.yaml")))
	n.expect(0, 1, 1)
}

func TestTheIndexPutsTheWorstFirstAndTellsWhatChanged(t *testing.T) {
	n := newNight(t, "a", "z")
	n.expect(2, 0, 0)
	before := resultsIn(t, filepath.Join(n.OutDir, "z")).at("scenarios/base/periods/peak/los").String()
	n.edit("z/volumes.csv", "950", "2400")
	n.expect(1, 1, 0)
	worst, rest, _ := strings.Cut(n.index(), `href="./a/report.html"`)
	wantText(t, "the first row", worst[strings.Index(worst, "<tbody>"):], `href="./z/report.html"`, before+" → F", "km/h → ", "demand over capacity", "<svg")
	wantText(t, "the second row", rest, "No change")
}

func TestOnlyOurFilesAreRemoved(t *testing.T) {
	n := newNight(t, "a")
	write(t, "scenarios: [{id: new, retime: true}]", n.in, "a/study.yaml")
	write(t, "my index", n.OutDir, "index.html")
	write(t, "my report", n.OutDir, "a/report.html")
	n.expect(1, 0, 0)
	mine := []string{"letter.txt", "a/letter.txt", "a/tables/mine.csv", "a/scenarios/new/sketch.txt"}
	for _, name := range mine {
		write(t, name, n.OutDir, name)
	}
	write(t, "", n.in, "a/study.yaml")
	n.expect(1, 0, 0)
	files := filesOf(t, n.OutDir)
	for _, name := range mine {
		if files[name] != name {
			t.Errorf("%s was lost", name)
		}
	}
	if files["index.kept-1.html"] != "my index" || files["a/report.kept-1.html"] != "my report" {
		t.Error("a file with one of our names was lost")
	}
	if _, left := files["a/scenarios/new/signals.csv"]; left {
		t.Error("the plan of a scenario that is gone was left")
	}
}

func TestAHistoryThatCannotBeReadIsNeverLost(t *testing.T) {
	n := newNight(t, "damaged", "newer")
	n.expect(2, 0, 0)
	const newer = `{"format": 2, "runs": "something else"}`
	write(t, `{"format": 1, "ru`, n.OutDir, "damaged/history.json")
	write(t, newer, n.OutDir, "newer/history.json")
	n.expect(1, 0, 1)
	if read(t, n.OutDir, "damaged/history.kept-1.json") != `{"format": 1, "ru` || read(t, n.OutDir, "newer/history.json") != newer {
		t.Error("a history was overwritten")
	}
}

func TestClashingFoldersAreRefused(t *testing.T) {
	n := newNight(t, "north/centro", "south/Centro", "other")
	wantText(t, "the error", n.expect(1, 0, 2)["centro"].Findings[0].Message, filepath.Join("south", "Centro"))

	n = newNight(t, "a")
	n.OutDir = n.in
	before := filesOf(t, filepath.Join(n.in, "a"))
	summary, _ := batch(t, n.Options, filepath.Join(n.in, "a"))
	if summary.Failed != 1 || !maps.Equal(before, filesOf(t, filepath.Join(n.in, "a"))) {
		t.Errorf("a study wrote over its own inputs: %s", summary)
	}
}

func TestACancelledRunStopsAndWritesItsIndex(t *testing.T) {
	n := newNight(t, "a", "b", "c")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	n.Jobs, n.Progress = 1, func(pipeline.Outcome, int, int) { cancel() }
	summary, err := pipeline.Run(ctx, []string{n.in}, n.Options)
	if !errors.Is(err, context.Canceled) || summary.Done != 1 || summary.Failed != 0 {
		t.Fatalf("%s: %v", summary, err)
	}
	wantText(t, "the index", n.index(), "./a/report.html")
	n.expect(2, 1, 0)
}
