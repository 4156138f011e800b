// Package sumo writes a period of a scenario as a SUMO simulation, runs it and reads the results.
package sumo

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

const (
	// stepS is short enough for the time gap of a vehicle that counts as half a car.
	stepS     = 0.5
	firstSeed = 1
)

// Input is one period of one scenario.
type Input struct {
	Scenario *study.Scenario
	Period   *results.Period
	Counts   []results.Site
	Classes  []study.Class
	CRS      string
}

// schedule is how often and how long to run. Traffic arrives through the warm-up and the measured
// time; the clearing time lets its last vehicles finish.
type schedule struct {
	seeds                         int
	warmUpS, measuredS, clearingS float64
	limit                         time.Duration // on the clock, for all the runs
}

var standard = schedule{seeds: 3, warmUpS: 600, measuredS: 3600, clearingS: 900, limit: 10 * time.Minute}

func (s schedule) endS() float64 { return s.warmUpS + s.measuredS + s.clearingS }

func (s schedule) measures(atS float64) bool { return atS >= s.warmUpS && atS < s.warmUpS+s.measuredS }

// fitted gives a long corridor the time to fill and to empty: that of driving it at half the free-flow speed.
func (s schedule) fitted(net *network) schedule {
	for _, r := range net.routes {
		driveS := 0.0
		for _, l := range r.links {
			driveS += 2 * l.lengthM / (l.speedKmh / 3.6)
		}
		driveS = math.Ceil(driveS)
		s.warmUpS, s.clearingS = max(s.warmUpS, driveS), max(s.clearingS, driveS)
	}
	return s
}

// Simulate writes the files into dir, which exists and is empty, builds them with netconvert, runs
// fixed seeds after a warm-up under a time limit, and reads the outputs. It leaves dir ready for sumo-gui.
func Simulate(ctx context.Context, in Input, dir string) (*results.Simulation, study.Findings, error) {
	return simulate(ctx, &in, dir, standard)
}

func simulate(ctx context.Context, in *Input, dir string, s schedule) (*results.Simulation, study.Findings, error) {
	if err := Installed(); err != nil {
		return nil, nil, err
	}
	if !slices.ContainsFunc(in.Period.Nodes, func(n results.Node) bool { return n.Analysed() }) {
		return nil, nil, errors.New("no node has lanes and volumes to simulate")
	}
	ctx, cancel := context.WithTimeoutCause(ctx, s.limit, fmt.Errorf("stopped at the time limit of %v: %w", s.limit, context.DeadlineExceeded))
	defer cancel()
	net := newNetwork(in)
	s = s.fitted(net)
	if err := net.build(ctx, dir, s); err != nil {
		return nil, nil, err
	}
	r, err := net.runSeeds(ctx, dir, newFleet(in), s)
	if err != nil {
		return nil, nil, err
	}
	return r, net.findings(r, in.Period.ID), nil
}

// runSeeds ends with the first seed, so that the routes left in dir are those of the configuration's.
func (net *network) runSeeds(ctx context.Context, dir string, f fleet, s schedule, additional ...string) (*results.Simulation, error) {
	samples := make([]*sample, s.seeds)
	for i := range slices.Backward(samples) {
		trips := net.trips(f, s, firstSeed+i)
		if err := writeXML(dir, routesFile, routesOf(f, trips)); err != nil {
			return nil, err
		}
		o, err := net.run(ctx, dir, s, firstSeed+i, additional)
		if err != nil {
			return nil, err
		}
		samples[i] = net.measure(trips, o, s)
	}
	return net.summarise(samples, s), nil
}
