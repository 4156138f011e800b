package pipeline

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/sumo"
	"corridor/pipeline/internal/text"
)

var simulatorID = sync.OnceValue(func() string { return cmp.Or(sumo.Version(), "none") })

// simulate runs SUMO on each period of each scenario that has a node to simulate. A failure is
// a warning, so that the rest of the report is still written; settled is false if another try might succeed.
func (j *job) simulate(ctx context.Context, dir string) (settled bool) {
	s, r := j.loaded.Study, j.results
	settled = true
	for i := range r.Scenarios {
		for k := range r.Scenarios[i].Periods {
			period := &r.Scenarios[i].Periods[k]
			if !slices.ContainsFunc(period.Nodes, func(n results.Node) bool { return n.Analysed() }) {
				continue
			}
			into := filepath.Join(dir, "simulation", r.Scenarios[i].ID, period.ID)
			var found study.Findings
			err := os.MkdirAll(into, 0o777)
			if err == nil {
				in := sumo.Input{Scenario: &s.Scenarios[i], Period: period, Counts: r.Counts, Classes: r.Classes, CRS: s.CRS}
				period.Simulation, found, err = sumo.Simulate(ctx, in, into)
			}
			switch {
			case errors.Is(err, sumo.ErrNotInstalled):
				j.findings.Add(study.Warn(study.SimulationProblem, study.Source{}, text.Msg("run.no-sumo")))
				return os.RemoveAll(filepath.Join(dir, "simulation")) == nil
			case ctx.Err() != nil:
				return false
			case err != nil:
				found.Add(study.Warn(study.SimulationProblem, study.Source{}, text.Msg("run.sumo-failed", text.Str(text.OneLine(err.Error())))))
				period.Simulation, settled = nil, false
			}
			for _, f := range found {
				if i > 0 {
					f.Scenario = r.Scenarios[i].ID
				}
				j.findings.Add(f)
			}
		}
	}
	return settled
}
