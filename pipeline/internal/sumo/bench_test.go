package sumo

import (
	"cmp"
	"encoding/xml"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// BenchmarkAgainstSUMOTools runs the retimed plan and those of tlsCycleAdaptation.py with
// tlsCoordinator.py on the same network, vehicles and seeds. The tools run twice: as they
// come, and with the study's limits and one cycle for all the signals.
func BenchmarkAgainstSUMOTools(b *testing.B) {
	needSUMO(b)
	for _, c := range []struct {
		name, from string
		folder     fs.FS
	}{{"los-sauces", "no-parking", losSauces}, {"arterial", "base", arterial}} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				before := inputOf(b, c.folder, c.from)
				defaults, limits := runToolsPlan(b, before, false), runToolsPlan(b, before, true)
				ours := run(b, inputOf(b, c.folder, "retimed"), standard).Simulation
				for i, r := range []*results.Simulation{ours, defaults, limits} {
					name := []string{"ours", "tools-defaults", "tools-limits"}[i]
					b.ReportMetric(r.TimeLossVehH, name+"-veh·h")
					b.Logf("%s: %.1f ± %.1f veh·h, serves the demand: %v", name, r.TimeLossVehH, r.TimeLossSD, r.ServesDemand)
				}
				b.ReportMetric(100*(1-ours.TimeLossVehH/min(defaults.TimeLossVehH, limits.TimeLossVehH)), "%-less-than-best")
			}
		})
	}
}

func runToolsPlan(b *testing.B, in *Input, studyLimits bool) *results.Simulation {
	const splitsFile, offsetsFile = "splits.add.xml", "offsets.add.xml"
	dir, net, f := b.TempDir(), newNetwork(in), newFleet(in)
	s := standard.fitted(net)
	must(b, net.build(b.Context(), dir, s))

	// The tools take a vehicle's pce from the id of its type.
	trips := net.trips(f, s, firstSeed)
	routes := routesOf(f, trips)
	for i := range trips {
		routes.Vehicles[i].Type = map[study.ClassKind]string{study.Light: "car", study.Heavy: "truck", study.Small: "motorcycle"}[trips[i].kind.Kind]
	}
	must(b, writeXML(dir, routesFile, routes))

	args := []string{"-n", netFile, "-r", routesFile, "-o", splitsFile, "-b", decimal(s.warmUpS)}
	shortestS, longestS := in.Scenario.Parameters.CycleLimitsS()
	if studyLimits {
		args = append(args, "--unified-cycle", "--min-cycle", decimal(shortestS), "--max-cycle", decimal(longestS), "--min-green", decimal(study.DefaultMinGreenS))
	}
	runTool(b, dir, "tlsCycleAdaptation.py", args...)
	if studyLimits {
		evenCycles(b, dir, splitsFile, shortestS)
	}
	runTool(b, dir, "tlsCoordinator.py", "-n", netFile, "-r", routesFile, "-a", splitsFile, "-o", offsetsFile)
	r, err := net.runSeeds(b.Context(), dir, f, s, splitsFile, offsetsFile)
	must(b, err)
	return r
}

// evenCycles lengthens each signal's longest green up to a common cycle. The tool's cycles
// differ by rounding and by unequal yellows, and offsets would then mean nothing.
func evenCycles(b *testing.B, dir, name string, shortestS float64) {
	var file struct {
		XMLName  xml.Name     `xml:"additional"`
		Programs []xmlProgram `xml:"tlLogic"`
	}
	must(b, readXML(dir, name, &file))
	cyclesS := make([]float64, len(file.Programs))
	for i, p := range file.Programs {
		for _, part := range p.Intervals {
			cyclesS[i] += part.DurationS
		}
	}
	commonS := max(shortestS, slices.Max(cyclesS))
	for i, p := range file.Programs {
		longest := slices.MaxFunc(p.Intervals, func(a, b interval) int { return cmp.Compare(a.DurationS, b.DurationS) })
		p.Intervals[slices.Index(p.Intervals, longest)].DurationS += commonS - cyclesS[i]
	}
	b.Logf("the tools' common cycle is %v s", commonS)
	must(b, writeXML(dir, name, &file))
}

func runTool(b *testing.B, dir, name string, args ...string) {
	script := filepath.Join(cmp.Or(os.Getenv("SUMO_HOME"), "/usr/share/sumo"), "tools", name)
	if _, err := os.Stat(script); err != nil {
		b.Skip(err)
	}
	cmd := exec.CommandContext(b.Context(), "python3", append([]string{script}, args...)...)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		b.Fatalf("%s: %v\n%s", name, err, out)
	}
}
