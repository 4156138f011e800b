package pipeline_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"corridor/pipeline"
	"corridor/pipeline/internal/fixture"
)

// measure times whole runs of the studies under a folder.
func measure(b *testing.B, dir string, force bool) {
	o := pipeline.Options{OutDir: b.TempDir(), Force: force}
	if !force {
		batch(b, o, dir)
	}
	for b.Loop() {
		if summary, _ := batch(b, o, dir); summary.Failed > 0 || (summary.Done > 0) != force {
			b.Fatal(summary)
		}
	}
}

func BenchmarkLosSauces(b *testing.B) { measure(b, losSauces, true) }

// BenchmarkNightly runs copies of Los Sauces with all five scenarios, none of them retimed.
func BenchmarkNightly(b *testing.B) {
	files := filesOf(b, losSauces)
	files["study.yaml"] = strings.Replace(files["study.yaml"], "retime: true", "retime: false", 1)
	for _, studies := range []int{100, 1000} {
		b.Run(fmt.Sprint(studies), func(b *testing.B) {
			dir := b.TempDir()
			for i := range studies {
				files.Write(b, dir, fmt.Sprint("study-", i))
			}
			b.Run("all", func(b *testing.B) { measure(b, dir, true) })
			b.Run("unchanged", func(b *testing.B) { measure(b, dir, false) })
		})
	}
}

func BenchmarkSignals(b *testing.B) {
	for _, signals := range []int{20, 200} {
		b.Run(fmt.Sprint(signals), func(b *testing.B) { measure(b, fixture.Arterial(signals).Write(b, b.TempDir(), "long"), true) })
	}
}

// countedFor is two signals whose segments were counted every 15 minutes for some days.
func countedFor(days int) fixture.Files {
	var rows strings.Builder
	rows.WriteString("site,date,start,car,mototaxi,bus\n")
	random := rand.New(rand.NewPCG(3, 4))
	for _, site := range []string{"E1", "W1"} {
		for i := range days * 96 {
			at := time.Date(2025, 1, 1, 0, 15*i, 0, 0, time.UTC)
			usual := 2 + int(120*math.Sin(float64(i%96)/96*math.Pi))
			fmt.Fprintf(&rows, "%s,%s,%d,%d,%d\n", site, at.Format("2006-01-02,15:04"), usual+random.IntN(usual/2), random.IntN(usual), random.IntN(6))
		}
	}
	return fixture.Arterial(2).With("counts.csv", rows.String())
}

func BenchmarkDaysOfCounts(b *testing.B) {
	for _, days := range []int{365, 3650} {
		b.Run(fmt.Sprint(days), func(b *testing.B) { measure(b, countedFor(days).Write(b, b.TempDir(), "counted"), true) })
	}
}
