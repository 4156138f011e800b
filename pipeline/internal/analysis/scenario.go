package analysis

import (
	"math"
	"slices"

	"corridor/pipeline/internal/demand"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Scenario analyses each period of a scenario, and its design day. loaders follow the periods.
func Scenario(s *study.Scenario, periods []study.Period, d *demand.Demand, loaders []*demand.Loader) results.Scenario {
	c := New(s)
	out := results.Scenario{
		ID: s.ID, Name: s.Name, From: s.From, Method: s.Method, StoppedDelay: c.edition.Signal.StoppedDelay,
		GrowthFactor: s.GrowthFactor, Retimed: s.Retime, Profile: []results.Slice{},
	}
	plans := make([]map[string]study.Plan, len(periods))
	for i, period := range periods {
		plans[i] = s.Plans(period.ID)
		c.SetPlans(plans[i])
		p := c.Period(period.ID, &loaders[i].Peak)
		if p.Start = d.CommonStarts[i]; s.Retime {
			p.Remedies = remedies(&p)
		}
		if s.Rough() {
			smooth := *s
			smooth.Network = s.Smooth()
			other := New(&smooth)
			other.SetPlans(plans[i])
			without := other.Period(period.ID, &loaders[i].Peak)
			p.Smooth = new(without.Brief())
		}
		out.Periods = append(out.Periods, p)
	}

	inForce, last := -1, -study.Hour
	for _, start := range d.Quarters(&s.Network) {
		i := d.PeriodAt(start)
		load, ok := loaders[i].Quarter(start)
		if !ok {
			continue
		}
		if i != inForce {
			c.SetPlans(plans[i])
		}
		queues := NoQueues
		if start == last+study.Quarter {
			queues = CarriedQueues
		}
		c.SetLoad(&load, queues)
		c.Solve()
		p := c.gather()
		if brief := p.Brief(); len(brief.Nodes)+len(brief.Segments) > 0 {
			out.Profile = append(out.Profile, results.Slice{ID: start, Estimated: load.Estimated, Brief: brief})
		}
		inForce, last = i, start
	}
	return out
}

// Compare marks the scenarios that meet today's demand under base's method and parameters, and
// gives the one with the least delay, or with no nodes analysed the least travel time. It is nil
// unless that one gains at least 1% on base.
func Compare(given []study.Scenario, found []results.Scenario) (best *string) {
	const leastGain, sameDemand = 0.01, 0.02
	base := scoreOf(&found[0])
	lowest := base.cost() * (1 - leastGain)
	for i := range found {
		s, score := &given[i], scoreOf(&found[i])
		own, bases := s.Parameters, given[0].Parameters
		own.MinCycleS, own.MaxCycleS = bases.MinCycleS, bases.MaxCycleS
		found[i].Comparable = s.Method == given[0].Method && s.HourlyFlows == given[0].HourlyFlows && s.GrowthFactor == 1 && own == bases &&
			math.Abs(score.volumeVPH-base.volumeVPH) <= sameDemand*base.volumeVPH && slices.Equal(score.givenDelays, base.givenDelays)
		if found[i].Comparable && score.cost() < lowest {
			best, lowest = &found[i].ID, score.cost()
		}
	}
	return best
}

type score struct {
	delayVehH, travelS, volumeVPH float64
	givenDelays                   []string
}

func (s score) cost() float64 {
	if s.delayVehH > 0 {
		return s.delayVehH
	}
	return s.travelS
}

func scoreOf(s *results.Scenario) (sum score) {
	for i := range s.Periods {
		p := &s.Periods[i]
		sum.delayVehH += p.DelayVehH.V
		for k := range p.Segments {
			seg := &p.Segments[k]
			// Time lost to the pavement counts like delay at a node.
			if sum.travelS += seg.TravelTimeS; p.DelayVehH.V > 0 {
				sum.delayVehH += seg.FlowVPH * seg.PavementDelayS / 3600
			}
			if seg.Steps.ThroughDelayOrigin == results.Given {
				sum.givenDelays = append(sum.givenDelays, seg.ID)
			}
		}
		for k := range p.Nodes {
			for _, a := range p.Nodes[k].Approaches {
				for _, m := range a.Movements {
					sum.volumeVPH += m.VolumeVPH.Value
				}
			}
		}
	}
	return sum
}
