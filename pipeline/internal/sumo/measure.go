package sumo

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"corridor/pipeline/internal/study"
)

// heldOutS is the wait to enter past which a vehicle is shut out, and not just looking for a gap.
const heldOutS = 60

// sample is the measures of one run.
type sample struct {
	timeLossS, entryWaitS, co2Kg                                        float64
	demandVeh, unservedVeh, notEnteredVeh, unfinishedVeh, teleportedVeh float64

	servedVeh map[*turn]float64
	delays    map[*node]*mean
	queue95M  map[*node]float64
	// The times to drive each segment: of the vehicles that go straight on at its end, and of all.
	throughTimes, allTimes map[*link]*mean
}

type mean struct{ sum, n float64 }

func (m *mean) add(v float64)  { m.sum, m.n = m.sum+v, m.n+1 }
func (m *mean) value() float64 { return m.sum / max(m.n, 1) }

func (net *network) measure(trips []trip, o *outputs, s schedule) *sample {
	m := &sample{
		teleportedVeh: o.statistics.Teleports.Total, servedVeh: map[*turn]float64{},
		delays: map[*node]*mean{}, throughTimes: map[*link]*mean{}, allTimes: map[*link]*mean{},
	}
	for _, n := range net.nodes {
		m.delays[n] = &mean{}
	}
	for _, l := range net.links {
		m.throughTimes[l], m.allTimes[l] = &mean{}, &mean{}
	}
	driven, exits := map[int]tripOutput{}, map[int]string{}
	for _, t := range o.trips.Items {
		driven[t.ID] = t
	}
	for _, p := range o.passages.Items {
		exits[p.ID] = p.Route.ExitTimesS
	}
	for i := range trips {
		out, entered := driven[i]
		if !entered || out.DepartS < 0 {
			out = tripOutput{DepartS: s.endS(), ArrivalS: -1}
		}
		m.addTrip(&trips[i], &out, s)
		m.addPassages(&trips[i], strings.Fields(exits[i]), s)
	}
	m.addEdgeLosses(net, o.edges.Items)
	m.queue95M = net.queues95M(o.queues.Items, s)
	return m
}

// addTrip follows each vehicle that was due in the measured time to its end, or to that of the run.
func (m *sample) addTrip(t *trip, out *tripOutput, s schedule) {
	waitS := max(0, out.DepartS-max(t.dueS, s.warmUpS))
	if approach := t.start.approached(); approach != nil {
		m.delays[approach.to].sum += waitS
	}
	if !s.measures(t.dueS) {
		return
	}
	m.demandVeh++
	m.timeLossS, m.entryWaitS = m.timeLossS+out.TimeLossS+waitS, m.entryWaitS+waitS
	m.co2Kg += out.Emissions.CO2Mg / 1e6
	shutOut := out.DepartS >= s.warmUpS+s.measuredS && waitS > heldOutS
	if shutOut {
		m.notEnteredVeh++
	}
	if out.ArrivalS < 0 {
		m.unfinishedVeh++
	}
	if shutOut || out.ArrivalS < 0 {
		m.unservedVeh++
	}
}

// addPassages reads when a vehicle crossed each stop line.
func (m *sample) addPassages(t *trip, exitsS []string, s schedule) {
	edges, beforeS := 0, math.Inf(-1)
	for _, taken := range t.path {
		atS := math.Inf(1)
		if edges += len(taken.from.edges); edges <= len(exitsS) {
			if v, err := strconv.ParseFloat(exitsS[edges-1], 64); err == nil && v >= 0 {
				atS = v
			}
		}
		if atS >= s.warmUpS {
			m.delays[taken.from.to].n++
		}
		if s.measures(atS) {
			m.servedVeh[taken]++
		}
		// A vehicle that is stuck on the segment counts with the time that it has spent there.
		if s.measures(beforeS) {
			tookS := min(atS, s.endS()) - beforeS
			if m.allTimes[taken.from].add(tookS); taken.id == study.Through {
				m.throughTimes[taken.from].add(tookS)
			}
		}
		beforeS = atS
	}
}

// addEdgeLosses charges a node with the time lost inside it and on the way from the analysed node before.
func (m *sample) addEdgeLosses(net *network, edges []edgeOutput) {
	charged := map[string]*node{}
	for _, l := range net.links {
		if approach := l.approached(); approach != nil {
			for _, e := range l.edges {
				charged[e.id], charged[":"+e.id+".end"] = approach.to, approach.to
			}
		}
	}
	for _, n := range net.nodes {
		charged[":"+n.id] = n
	}
	for _, e := range edges {
		// SUMO names the edges inside a junction :id_0, :id_1...
		id, _, _ := strings.Cut(e.ID, "_")
		if n := charged[id]; n != nil {
			m.delays[n].sum += e.TimeLossS
		}
	}
}

// queues95M is, for each node, the 95th percentile over the cycles of the queue of its worst approach.
func (net *network) queues95M(readings []queueOutput, s schedule) map[*node]float64 {
	byLane := map[string][]float64{}
	for _, r := range readings {
		if s.measures(r.BeginS) {
			byLane[r.Lane] = append(byLane[r.Lane], r.LengthM)
		}
	}
	byApproach := map[*link][]float64{}
	for _, l := range net.links {
		approach := l.approached()
		for i := 0; approach != nil && i < len(l.edges); i++ {
			e := &l.edges[i]
			for cycle := range byLane[laneID(e, 0)] {
				longestM := 0.0
				for k := range e.lanes {
					if lane := byLane[laneID(e, k)]; cycle < len(lane) {
						longestM = max(longestM, lane[cycle])
					}
				}
				if cycle == len(byApproach[approach]) {
					byApproach[approach] = append(byApproach[approach], 0)
				}
				byApproach[approach][cycle] += longestM
			}
		}
	}
	worstM := map[*node]float64{}
	for approach, cycles := range byApproach {
		slices.Sort(cycles)
		worstM[approach.to] = max(worstM[approach.to], cycles[int(math.Ceil(0.95*float64(len(cycles))))-1])
	}
	return worstM
}

// travelTimeS adds up the segments of a route. It is absent if nobody drove one of them.
func (m *sample) travelTimeS(r route) study.Opt {
	sumS := 0.0
	for _, l := range r.links {
		if m.allTimes[l].n == 0 {
			return study.Opt{}
		}
		sumS += cmp.Or(m.throughTimes[l].value(), m.allTimes[l].value())
	}
	return study.Some(sumS)
}
