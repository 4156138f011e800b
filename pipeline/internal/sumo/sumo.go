// Package sumo writes a period of a scenario as a SUMO simulation, runs it and reads the results.
package sumo

import (
	"context"
	"errors"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Input is one period of one scenario.
type Input struct {
	Scenario *study.Scenario
	Period   *results.Period
	Counts   []results.Site
	Classes  []study.Class
	CRS      string
}

// Simulate writes the files into dir, runs them and reads the outputs.
func Simulate(ctx context.Context, in Input, dir string) (*results.Simulation, study.Findings, error) {
	return nil, nil, errors.ErrUnsupported
}
