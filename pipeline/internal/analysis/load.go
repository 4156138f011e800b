package analysis

import (
	"corridor/pipeline/internal/demand"
	"corridor/pipeline/internal/hcm/stop"
	"corridor/pipeline/internal/hcm/street"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Queues says which queues wait when a load begins.
type Queues int

// The choices.
const (
	GivenQueues   Queues = iota // those of the lanes table
	NoQueues                    // the first interval of a day
	CarriedQueues               // what the last load left
)

// SetLoad gives the corridor its traffic, and works out all that signal timing does not
// change: the nodes with stop control, and the running times.
func (c *Corridor) SetLoad(load *demand.Load, queues Queues) {
	for _, n := range c.nodes {
		traffic := load.Nodes[n.ID]
		n.loaded = traffic != nil && len(n.Approaches) > 0
		for i := range n.Approaches {
			if n.flows[i] = (study.Flows{PHF: 1}); traffic == nil || traffic[n.Approaches[i].Heading] == nil {
				continue
			}
			n.flows[i] = traffic[n.Approaches[i].Heading].Flows()
			for _, t := range study.LTR {
				if !n.Approaches[i].Turns().Has(t) {
					n.flows[i].VPH[t] = 0 // a few illegal turns, which ingest reported
				}
			}
		}
		switch {
		case n.signal != nil:
			if n.signal.SetDemand(n.flows); queues != GivenQueues {
				n.signal.StartQueues(queues == CarriedQueues)
			}
		case n.loaded && n.Control.TwoWay():
			c.analyseStop(n, queues)
		default:
			n.stop = nil
		}
	}
	for _, s := range c.segments {
		c.run(s, load)
	}
}

func (c *Corridor) analyseStop(n *node, queues Queues) {
	in := stop.Input{Junction: &n.Junction, Flows: n.flows, IgnoreQueues: queues != GivenQueues}
	if queues == CarriedQueues {
		in.Before = n.stop
	}
	for _, feeder := range n.feeders {
		var limit, reach study.Opt
		if feeder != nil {
			limit, reach = feeder.SpeedLimitKmh, study.Some(feeder.reachM())
		}
		in.SpeedLimitKmh, in.ReachM = append(in.SpeedLimitKmh, limit), append(in.ReachM, reach)
	}
	result := c.edition.Stop.Analyse(&in)
	n.stop = &result
}

func (c *Corridor) run(s *segment, load *demand.Load) {
	in := street.Input{Segment: s.Segment, SpacingM: s.spacingM, OneWay: s.oneWay, EndsAt: s.control, YieldVC: 1}
	flow, known := s.flowVPH(load)
	// Traffic that nothing tells of is that of the nearest segment along the street.
	for before, after := s.before, s.after; !known && (before != nil || after != nil); {
		if before != nil {
			flow, known = before.flowVPH(load)
			before = before.before
		}
		if after != nil && !known {
			flow, known = after.flowVPH(load)
			after = after.after
		}
	}
	in.FlowVPH = flow
	if s.to.stop != nil && s.arrivalIndex >= 0 && !s.ThroughDelayS.Set {
		in.YieldVC = throughOf(&s.to.stop.Approaches[s.arrivalIndex]).VC.V
	}
	s.result = c.edition.Street.Run(&in)
	switch own, steps := load.Segments[s.ID], &s.result.Steps; {
	case own != nil:
		steps.FlowOrigin, steps.Count = own.VolumeVPH.Origin, own
	case known:
		steps.FlowOrigin = results.Computed
	default:
		steps.FlowOrigin = results.Defaulted
	}
}

// flowVPH is the segment's own flow, else what enters from the node upstream, else what arrives at its end.
func (s *segment) flowVPH(load *demand.Load) (flow float64, known bool) {
	if own := load.Segments[s.ID]; own != nil {
		return own.FlowVPH, true
	}
	if entering := Entering(load.Nodes[s.From], s.departsHeading); entering != nil {
		return Sum(entering, (*results.Movement).AllVPH), true
	}
	if arriving := Arriving(load.Nodes[s.To], s.Arrival()); arriving != nil {
		return Sum(arriving, (*results.Movement).AllVPH), true
	}
	return 0, false
}

// Entering gives the movements that leave a node along heading h; nil when they are not known.
func Entering(traffic *demand.Node, h study.Heading) []*results.Movement {
	if traffic == nil {
		return nil
	}
	var j study.Junction
	for _, heading := range study.Headings {
		if traffic[heading] != nil {
			j.Approaches = append(j.Approaches, study.Approach{Heading: heading})
		}
	}
	with, against, fromRight, fromLeft := j.Cross(h)
	var movements []*results.Movement
	for t, i := range [4]int{study.Left: fromLeft, study.Through: with, study.Right: fromRight, study.UTurn: against} {
		if i >= 0 {
			if m := &traffic[j.Approaches[i].Heading][t]; m.VolumeVPH.Origin != "" {
				movements = append(movements, m)
			}
		}
	}
	return movements
}

// Arriving gives the movements of an approach; nil when they are not known.
func Arriving(traffic *demand.Node, h study.Heading) []*results.Movement {
	if traffic == nil || traffic[h] == nil {
		return nil
	}
	var movements []*results.Movement
	for t := range traffic[h] {
		if m := &traffic[h][t]; m.VolumeVPH.Origin != "" {
			movements = append(movements, m)
		}
	}
	return movements
}

// Sum adds a value over movements.
func Sum(movements []*results.Movement, of func(*results.Movement) float64) float64 {
	sum := 0.0
	for _, m := range movements {
		sum += of(m)
	}
	return sum
}
