package analysis

import (
	"math"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/hcm/signal"
	"corridor/pipeline/internal/study"
)

// link is the street from one signal to an approach of the next, through nodes that do not stop it.
type link struct {
	upstream *node
	sources  [3]int // the approaches there whose left, through and right enter it; -1 for none
	segments []*segment
	lengthM  float64

	platoons  *signal.Platoons
	filtering float64
}

func (n *node) findLinks() {
	n.links = make([]*link, len(n.Approaches))
	for i, s := range n.feeders {
		l := &link{}
		for ; s != nil && n.signal != nil; s = s.before {
			l.segments, l.lengthM = append(l.segments, s), l.lengthM+s.LengthM
			if s.from.signal != nil {
				with, _, fromRight, fromLeft := s.from.Cross(s.departsHeading)
				l.upstream, l.sources, n.links[i] = s.from, [3]int{fromLeft, with, fromRight}, l
			}
			if s.from.ControlOf(s.departsHeading) != study.Uncontrolled {
				break
			}
		}
	}
}

// inStep reports whether two signals keep a fixed offset.
func inStep(a, b *node) bool {
	return a.timed() && b.timed() && a.plan.OffsetS.Set && b.plan.OffsetS.Set && math.Abs(a.plan.CycleS-b.plan.CycleS) < study.SlackS
}

// observe reads what the signals upstream send, and tells whether any is coordinated with this one.
func (n *node) observe() (coordinated bool) {
	const filteringReachM = 1000
	for i, l := range n.links {
		if l == nil {
			continue
		}
		if l.platoons, l.filtering = nil, 1; !l.upstream.timed() {
			continue
		}
		timed := inStep(n, l.upstream)
		var entering [3]signal.Departures
		flow, load := 0.0, 0.0
		for t, source := range l.sources {
			if source >= 0 {
				entering[t] = l.upstream.signal.Departures(source, study.Turn(t), timed)
				flow, load = flow+entering[t].DemandVPH, load+entering[t].DemandVPH*entering[t].VC
			}
		}
		if l.lengthM <= filteringReachM+1e-6 {
			l.filtering = signal.Filtering(curve.Share(load, flow))
		}
		if timed {
			runningS := 0.0
			for _, s := range l.segments {
				runningS += s.result.RunningTimeS
			}
			l.platoons = signal.Disperse(entering, n.flows[i].VPH, runningS, n.plan.CycleS)
			coordinated = true
		}
	}
	return coordinated
}

// receive hands the signal what observe read, at the present offsets.
func (n *node) receive() {
	for i, l := range n.links {
		if l == nil {
			continue
		}
		if l.platoons != nil {
			l.platoons.ShiftS = l.upstream.plan.OffsetS.V - n.plan.OffsetS.V
		}
		n.signal.SetPlatoons(i, l.platoons)
		n.signal.SetFiltering(i, l.filtering)
	}
}

// Solve analyses the signals. Arrivals on green depend on the departures upstream, and those on
// their own arrivals, so coordinated signals go through several rounds. All move together in
// each round, so that the order of the nodes does not matter.
func (c *Corridor) Solve() {
	const mostRounds, settledShare = 6, 0.002
	var signals []*node
	for _, n := range c.nodes {
		if n.timed() {
			signals = append(signals, n)
			for i := range n.links {
				n.signal.SetPlatoons(i, nil)
			}
			n.signal.Capacities()
		}
	}
	var before []float64
	for range mostRounds {
		var coordinated []*node
		for _, n := range signals {
			if n.observe() {
				coordinated = append(coordinated, n)
			}
			n.receive()
		}
		moved := 0.0
		for _, n := range coordinated {
			before = before[:0]
			for _, g := range n.signal.Node().Groups {
				before = append(before, g.ArriveOnGreen.V)
			}
			n.signal.Capacities()
			k := 0
			for _, g := range n.signal.Node().Groups {
				moved, k = max(moved, math.Abs(g.ArriveOnGreen.V-before[k])), k+1
			}
		}
		if moved < settledShare {
			break
		}
	}
	for _, n := range signals {
		n.signal.Delays()
	}
}
