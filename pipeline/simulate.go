package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"sync"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/sumo"
	"corridor/pipeline/internal/text"
)

var simulatorID = sync.OnceValue(func() string { return cmp.Or(sumo.Version(), "none") })

// simulators keeps the simulations of all studies to one for each processor, so that none waits out its time limit.
var simulators = make(chan struct{}, runtime.GOMAXPROCS(0))

// simulation is the run of one period of one scenario.
type simulation struct {
	sumo.Input
	found study.Findings
	err   error
}

func (s *simulation) run(ctx context.Context, dir string) {
	select {
	case simulators <- struct{}{}:
		defer func() { <-simulators }()
	case <-ctx.Done():
		return
	}
	s.Period.Simulation, s.found, s.err = sumo.Simulate(ctx, s.Input, dir)
}

// simulate runs SUMO on each period of each scenario that has a node to simulate. A failure is
// a warning, so that the rest of the report is still written; settled is false if another try might succeed.
func (j *job) simulate(ctx context.Context, dir string) (settled bool) {
	s, r := j.loaded.Study, j.results
	var all []*simulation
	for i := range r.Scenarios {
		for k := range r.Scenarios[i].Periods {
			if period := &r.Scenarios[i].Periods[k]; slices.ContainsFunc(period.Nodes, func(n results.Node) bool { return n.Analysed() }) {
				all = append(all, &simulation{Input: sumo.Input{Scenario: &s.Scenarios[i], Period: period, Counts: r.Counts, Classes: r.Classes, CRS: s.CRS}})
			}
		}
	}
	if all != nil && sumo.Installed() != nil {
		j.findings.Add(study.Warn(study.SimulationProblem, study.Source{}, text.Msg("run.no-sumo")))
		return true
	}
	var running sync.WaitGroup
	for _, sim := range all {
		running.Go(func() {
			defer func() {
				if cause := recover(); cause != nil { // it must not end the other studies
					sim.err = fmt.Errorf("%v", cause)
				}
			}()
			into := filepath.Join(dir, "simulation", sim.Scenario.ID, sim.Period.ID)
			if sim.err = os.MkdirAll(into, 0o777); sim.err == nil {
				sim.run(ctx, into)
			}
		})
	}
	running.Wait()
	settled = true
	for _, sim := range all {
		if sim.err != nil {
			settled = false
			sim.found.Add(study.Warn(study.SimulationProblem, study.Source{}, text.Msg("run.sumo-failed", text.Str(text.OneLine(sim.err.Error())))))
		}
		for _, f := range sim.found {
			if sim.Scenario.ID != study.BaseID {
				f.Scenario = sim.Scenario.ID
			}
			j.findings.Add(f)
		}
	}
	return settled
}
