package pipeline_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"corridor/pipeline"
	"corridor/pipeline/internal/fixture"
)

// childVariable marks a child process, and gives the size in bytes past which its writes fail.
const childVariable = "CORRIDOR_TEST_LARGEST_FILE"

// TestMain lets the test binary stand in for the program, in a process that can be killed.
func TestMain(m *testing.M) {
	largestFile, err := strconv.ParseUint(os.Getenv(childVariable), 10, 64)
	if err != nil {
		os.Exit(m.Run())
	}
	if err := syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: largestFile, Max: largestFile}); err != nil {
		log.Fatal(err)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	summary, err := pipeline.Run(ctx, os.Args[1:2], pipeline.Options{OutDir: os.Args[2], Language: os.Args[3], Force: true})
	if stop(); err != nil || summary.Failed > 0 {
		fmt.Println(summary, err)
		os.Exit(1)
	}
}

func (n *night) child(language string) *exec.Cmd {
	cmd := exec.CommandContext(n.Context(), os.Args[0], n.in, n.OutDir, language)
	cmd.Env = append(os.Environ(), childVariable+"=100000000")
	return cmd
}

var (
	fourStudies = []string{"a", "b", "c", "d"}
	languages   = []string{"en", "es"}
)

// product is a study's outputs, less those that hold the time.
func (n *night) product(name string) fixture.Files {
	files := filesOf(n, filepath.Join(n.OutDir, name))
	delete(files, "history.json")
	delete(files, ".manifest.json")
	return files
}

// versions runs the studies in each language. whole then fails unless each one's outputs, with
// a file that the user left among them, are all of one of those runs.
func (n *night) versions() (whole func()) {
	known := map[string][]fixture.Files{}
	for _, n.Language = range languages {
		n.expect(len(fourStudies), 0, 0)
		for _, name := range fourStudies {
			write(n, "mine", n.OutDir, name, "tables/mine.txt")
			known[name] = append(known[name], n.product(name))
		}
	}
	runs := map[string]int{}
	return func() {
		n.Helper()
		for _, name := range fourStudies {
			now := n.runsOf(name)
			if got := n.product(name); now < runs[name] || (!maps.Equal(got, known[name][0]) && !maps.Equal(got, known[name][1])) {
				n.Fatalf("%s is a mixture, or lost something: %d runs after %d", name, now, runs[name])
			}
			runs[name] = now
		}
		wantText(n, "the index", n.index(), "</html>")
	}
}

func TestRunsKilledAtRandomLoseNothing(t *testing.T) {
	n := newNight(t, fourStudies...)
	whole := n.versions()
	start := time.Now()
	must(t, n.child("en").Run())
	span, random, cut := time.Since(start), rand.New(rand.NewPCG(1, 2)), 0
	for i := range 60 {
		cmd := n.child(languages[i%2])
		must(t, cmd.Start())
		time.Sleep(time.Duration(random.Float64() * float64(span)))
		_ = cmd.Process.Signal([]os.Signal{os.Kill, os.Kill, os.Interrupt}[i%3]) // it may have ended
		if cmd.Wait() != nil {
			cut++
		}
		whole()
	}
	if cut == 0 {
		t.Error("no run was cut short")
	}
	must(t, n.child("en").Run())
	whole()
	for name := range filesOf(t, filepath.Join(n.OutDir, ".corridor")) {
		if !strings.HasPrefix(name, "locks/") {
			t.Errorf("%s was left behind", name)
		}
	}
}

func TestRunsAtOnceDoNotMix(t *testing.T) {
	n := newNight(t, fourStudies...)
	whole := n.versions()
	ends := make(chan error)
	const runs = 6
	for i := range runs {
		go func() { ends <- n.child(languages[i%2]).Run() }()
	}
	for range runs {
		must(t, <-ends)
	}
	if whole(); n.runsOf("a") != len(languages)+runs {
		t.Errorf("the history has %d runs, want %d", n.runsOf("a"), len(languages)+runs)
	}
}

func TestAWriteThatFailsLosesNothing(t *testing.T) {
	n := newNight(t, fourStudies...)
	whole := n.versions()
	n.Language = "en"
	for _, bytes := range []string{"0", "1000", "20000"} {
		cmd := n.child(n.Language)
		cmd.Env = append(cmd.Env, childVariable+"="+bytes)
		said, _ := cmd.Output()
		wantText(t, "a run limited to "+bytes+" bytes", string(said), "0 done, 0 skipped, 4 failed")
		whole()
	}
	n.expect(len(fourStudies), 0, 0)
}

func TestAFullDiskLosesNothing(t *testing.T) {
	n := newNight(t, fourStudies...)
	if err := syscall.Mount("tmpfs", n.OutDir, "tmpfs", 0, "size=12m"); err != nil {
		t.Skipf("cannot mount a small disk (%v); the test of failing writes covers the same steps", err)
	}
	t.Cleanup(func() { must(t, syscall.Unmount(n.OutDir, syscall.MNT_DETACH)) })
	whole := n.versions()
	filler := filepath.Join(n.OutDir, "filler")
	if err := os.WriteFile(filler, make([]byte, 12<<20), 0o666); !errors.Is(err, syscall.ENOSPC) {
		t.Fatalf("the disk is not full: %v", err)
	}
	n.Language, n.Jobs = "en", 1
	failures := 0
	// Room is made a little at a time, so that the disk fills during one file after another.
	for size := int64(len(read(t, filler))); ; size -= 4096 * int64(1+failures/4) {
		must(t, os.Truncate(filler, size))
		summary, err := pipeline.Run(t.Context(), []string{filepath.Join(n.in, "a")}, n.Options)
		if whole(); err == nil && summary.Failed == 0 {
			break
		}
		failures++
	}
	if failures == 0 {
		t.Error("the full disk was not reported")
	}
}
