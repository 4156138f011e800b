package analysis

import (
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Signal is a handle on one signal of a Corridor, for trying plans without analysing the rest.
type Signal struct{ n *node }

// Systems groups the signals that platoons travel between, each group in corridor order.
// The nodes named in apart are left out, and divide the street.
func (c *Corridor) Systems(apart ...string) [][]Signal {
	included := func(n *node) bool { return n.timed() && !slices.Contains(apart, n.ID) }
	system := map[*node]*node{}
	root := func(n *node) *node {
		for system[n] != nil {
			n = system[n]
		}
		return n
	}
	var signals []Signal
	for _, n := range c.nodes {
		if !included(n) {
			continue
		}
		signals = append(signals, Signal{n})
		for _, l := range n.links {
			if l != nil && included(l.upstream) && root(l.upstream) != root(n) {
				system[root(n)] = root(l.upstream)
			}
		}
	}
	return study.GroupBy(signals, func(s *Signal) *node { return root(s.n) })
}

// Junction is the signal's node and lanes.
func (s Signal) Junction() *study.Junction { return &s.n.Junction }

// Plan is the timing in force.
func (s Signal) Plan() study.Plan { return s.n.plan }

// SetPlan changes the timing.
func (s Signal) SetPlan(plan study.Plan) { s.n.setPlan(plan) }

// SetOffset changes only the offset of a coordinated plan, which costs less than SetPlan.
func (s Signal) SetOffset(offsetS float64) { s.n.plan.OffsetS = study.Some(offsetS) }

// FedBy reports whether platoons come to s straight from other.
func (s Signal) FedBy(other Signal) bool {
	return slices.ContainsFunc(s.n.links, func(l *link) bool { return l != nil && l.upstream == other.n })
}

// Observe takes in the departures of the signals upstream, as last analysed.
func (s Signal) Observe() { s.n.observe() }

// Analyse gives the signal's results under its plan, with the platoons last observed.
// They are overwritten by the next analysis.
func (s Signal) Analyse() *results.Node {
	s.n.receive()
	s.n.signal.Capacities()
	return s.n.signal.Delays()
}

// Node is the last analysis.
func (s Signal) Node() *results.Node { return s.n.signal.Node() }
