package analysis

import (
	"corridor/pipeline/internal/demand"
	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/hcm/street"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// gather finishes the segments with the delays at their ends. The nodes that it gives share
// memory with the analysis.
func (c *Corridor) gather() results.Period {
	p := results.Period{
		Nodes: make([]results.Node, len(c.nodes)), Segments: make([]results.Segment, len(c.segments)), Directions: []results.Direction{},
	}
	for i, n := range c.nodes {
		p.Nodes[i] = *n.current()
		if p.Nodes[i].Analysed() {
			p.DelayVehH = study.Some(p.DelayVehH.V + p.Nodes[i].DelayVehH)
		}
	}
	at := 0
	for _, route := range c.routes {
		finished := make([]*results.Segment, len(route))
		for k, s := range route {
			p.Segments[at], finished[k] = s.result, &p.Segments[at]
			c.edition.Street.Finish(finished[k], c.through(s))
			at++
		}
		d := c.edition.Street.Direction(route[0].Direction, finished)
		p.Directions, p.LOS = append(p.Directions, d), max(p.LOS, d.LOS)
	}
	return p
}

func (n *node) current() *results.Node {
	switch {
	case n.timed():
		return n.signal.Node()
	case n.stop != nil:
		return n.stop
	}
	return &results.Node{ID: n.ID, Name: n.Name, Control: n.Control, Approaches: []results.Approach{}}
}

func (c *Corridor) through(s *segment) street.Through {
	end := s.to.current()
	switch {
	case s.ThroughDelayS.Set:
		t := street.Through{DelayS: s.ThroughDelayS.V, Origin: results.Given}
		switch s.control {
		case study.Uncontrolled:
			t.StopRate = study.Some(0)
		case study.Stop, study.AllWayStop:
			t.StopRate = study.Some(1)
		default:
		}
		return t
	case s.control == study.Uncontrolled:
		return street.Through{Origin: results.Computed, StopRate: study.Some(0)}
	case !end.Analysed():
		return street.Through{Origin: results.Defaulted}
	}
	t := throughOf(&end.Approaches[s.arrivalIndex])
	if c.edition.Signal.StoppedDelay {
		t.DelayS *= curve.TotalPerStopped
	}
	return t
}

// throughWeights weighs an approach's groups by their through vehicles. With none, it takes the
// lanes open to them and, where the street ends at a T, all the traffic.
func throughWeights(a *results.Approach) []float64 {
	weights := make([]float64, len(a.Groups))
	for _, weight := range []func(*results.Group) float64{
		func(g *results.Group) float64 { return g.ThroughVPH },
		func(g *results.Group) float64 { return float64(g.Lanes) * float64(g.ID&study.T) },
		func(g *results.Group) float64 { return g.FlowVPH + 1e-9 },
	} {
		sum := 0.0
		for k := range a.Groups {
			weights[k] = weight(&a.Groups[k])
			sum += weights[k]
		}
		if sum > 0 {
			for k := range weights {
				weights[k] /= sum
			}
			break
		}
	}
	return weights
}

func throughOf(a *results.Approach) street.Through {
	t := street.Through{Origin: results.Computed, VC: study.Some(0), StopRate: study.Some(0)}
	for k, w := range throughWeights(a) {
		g := &a.Groups[k]
		t.DelayS, t.VC.V, t.StopRate.V = t.DelayS+w*g.DelayS, t.VC.V+w*g.VC, t.StopRate.V+w*g.StopRate
	}
	return t
}

// Period analyses one load, and gives results to keep.
func (c *Corridor) Period(id string, load *demand.Load) results.Period {
	c.SetLoad(load, GivenQueues)
	c.Solve()
	p := c.gather()
	p.ID = id
	for i, n := range c.nodes {
		out := &p.Nodes[i]
		if n.timed() {
			*out = n.signal.Result()
		}
		out.StationM = n.stationM
		for k := range out.Approaches {
			a := &out.Approaches[k]
			a.Movements = []results.Movement{}
			for _, m := range Arriving(load.Nodes[n.ID], a.ID) {
				a.Movements = append(a.Movements, *m)
			}
		}
	}
	for i, route := range c.routes {
		band(route, &p.Directions[i])
	}
	p.Bottleneck = bottleneck(&p)
	return p
}
