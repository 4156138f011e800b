// Package analysis joins nodes and segments: it feeds each the demand and what its neighbours
// do, and gathers the results of a scenario by period and through the day.
package analysis

import (
	"cmp"
	"slices"

	"corridor/pipeline/internal/hcm"
	"corridor/pipeline/internal/hcm/signal"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Corridor is a scenario ready to be analysed under any plans and load.
type Corridor struct {
	scenario *study.Scenario
	edition  hcm.Edition
	nodes    []*node // along the corridor, then the others
	byID     map[string]*node
	segments []*segment // by direction, in the order they are driven
	routes   [][]*segment
}

type node struct {
	study.Junction
	stationM study.Opt
	feeders  []*segment // by approach; nil where no segment ends
	flows    []study.Flows
	loaded   bool

	signal *signal.Intersection // nil unless it is a signal with lanes
	plan   study.Plan
	links  []*link // by approach; nil with no signal upstream
	stop   *results.Node
}

type segment struct {
	*study.Segment
	from, to       *node
	before, after  *segment
	spacingM       float64
	oneWay         bool
	control        study.Control
	result         results.Segment
	arrivalIndex   int // of the approach at its end, or -1
	departsHeading study.Heading
}

// timed reports whether the node is a signal that is analysed.
func (n *node) timed() bool { return n.signal != nil && n.plan.CycleS > 0 && n.loaded }

// New works out the topology of a scenario that has passed ingest's checks.
func New(s *study.Scenario) *Corridor {
	c := &Corridor{scenario: s, edition: hcm.EditionOf(s.Method), byID: map[string]*node{}}
	stations := s.StationsM()
	for _, j := range s.Junctions() {
		n := &node{Junction: j, feeders: make([]*segment, len(j.Approaches)), flows: make([]study.Flows, len(j.Approaches))}
		n.stationM.V, n.stationM.Set = stations[j.ID]
		c.nodes, c.byID[j.ID] = append(c.nodes, n), n
	}
	const offCorridorM = 1e12
	slices.SortStableFunc(c.nodes, func(a, b *node) int { return cmp.Compare(a.stationM.Or(offCorridorM), b.stationM.Or(offCorridorM)) })
	c.chainSegments()
	for _, n := range c.nodes {
		if n.Control != study.Signal || len(n.Approaches) == 0 {
			continue
		}
		around := make([]signal.Surroundings, len(n.Approaches))
		for i, feeder := range n.feeders {
			if feeder != nil {
				around[i] = signal.Surroundings{SpeedLimitKmh: feeder.SpeedLimitKmh, LengthM: study.Some(feeder.reachM())}
			}
		}
		n.signal = signal.New(c.edition.Signal, &n.Junction, around, &s.Parameters)
	}
	for _, n := range c.nodes {
		n.findLinks()
	}
	return c
}

func (c *Corridor) chainSegments() {
	driven := map[[2]string]bool{}
	for i := range c.scenario.Segments {
		driven[[2]string{c.scenario.Segments[i].From, c.scenario.Segments[i].To}] = true
	}
	for _, r := range c.scenario.Routes() {
		var route []*segment
		for _, i := range r.Segments {
			row := &c.scenario.Segments[i]
			s := &segment{Segment: row, from: c.byID[row.From], to: c.byID[row.To], oneWay: !driven[[2]string{row.To, row.From}], departsHeading: row.Direction}
			s.control = cmp.Or(row.Control, s.to.ControlOf(row.Arrival()))
			if s.arrivalIndex = s.to.Index(row.Arrival()); s.arrivalIndex >= 0 {
				s.to.feeders[s.arrivalIndex] = s
			}
			if last := len(route) - 1; last >= 0 && route[last].to == s.from {
				s.before, route[last].after, s.departsHeading = route[last], s, route[last].Arrival()
			}
			route = append(route, s)
		}
		for _, s := range route {
			s.spacingM = s.signalSpacingM()
		}
		c.routes, c.segments = append(c.routes, route), append(c.segments, route...)
	}
}

// signalSpacingM is the distance between the signals that bracket the segment, else its length.
func (s *segment) signalSpacingM() float64 {
	spacingM := s.LengthM
	for up := s; up.from.Control != study.Signal; spacingM += up.LengthM {
		if up = up.before; up == nil {
			return s.LengthM
		}
	}
	for down := s; down.to.Control != study.Signal; spacingM += down.LengthM {
		if down = down.after; down == nil {
			return s.LengthM
		}
	}
	return spacingM
}

// reachM is how far a queue can grow before it blocks the junction upstream.
func (s *segment) reachM() float64 { return s.LengthM - s.UpstreamWidthM.V }

// SetPlans gives the signals their timing, by node.
func (c *Corridor) SetPlans(plans map[string]study.Plan) {
	for _, n := range c.nodes {
		n.setPlan(plans[n.ID])
	}
}

func (n *node) setPlan(plan study.Plan) {
	if n.plan = plan; n.signal != nil && plan.CycleS > 0 {
		n.signal.SetPlan(plan)
	}
}
