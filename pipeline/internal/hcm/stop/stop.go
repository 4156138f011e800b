// Package stop analyses a junction where a minor street gives way to a major one, by gap
// acceptance (HCM 2010 and 7 ch. 19; reserve capacity in HCM 1985 ch. 10).
//
// Movements are numbered as in the manual: 1-3 and 4-6 are the major street's left, through
// and right; 7-9 and 10-12 the minor street's; 13-16 the pedestrians across those four legs.
// Each formula is written once, for 1, 7, 8 and 9, and mirrored by side.
package stop

import (
	"slices"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Method is an edition's procedures.
type Method struct {
	// ByReserve tells that levels come from reserve capacity. The delay is then an
	// estimate by the 2010 formula, converted to stopped delay.
	ByReserve bool

	capacities        func(*junction)
	farRightsConflict bool // a minor left across two lanes also meets the far side's right turns
	leftImpedance     func(majorLefts, opposingThrough float64) float64
}

// The editions. HCM 1994 studies use HCM1985.
var (
	HCM2010 = Method{capacities: gapCapacities, farRightsConflict: true, leftImpedance: leftImpedance2010}
	HCM7    = Method{capacities: gapCapacities, leftImpedance: leftImpedance7}
	HCM1985 = Method{capacities: reserveCapacities, ByReserve: true}
)

// Input is a junction and its demand. The slices follow its approaches.
type Input struct {
	Junction      *study.Junction
	Flows         []study.Flows
	SpeedLimitKmh []study.Opt
	ReachM        []study.Opt   // the length of the segment that feeds the approach
	Before        *results.Node // the previous 15 minutes, whose queues carry over; or nil
	IgnoreQueues  bool          // leave out the initial queues of the lanes table
}

// leg is one approach. An absent one has no rows and no flow.
type leg struct {
	study.Approach
	study.Flows
	index int
	gaps  [3]results.GapSteps
}

type junction struct {
	*Input
	method *Method
	// side 0 has movements 1-3 and 7-9, side 1 has 4-6 and 10-12.
	major, minor [2]leg
	lanes        int // N, the major street's through lanes per direction
}

// Analyse gives the capacity, delay and queue of every lane that gives way.
func (m *Method) Analyse(in *Input) results.Node {
	j := &junction{Input: in, method: m, lanes: 1}
	with, against, fromRight, fromLeft := in.Junction.Cross(in.Junction.Major.Forward())
	legs := [4]*leg{&j.major[0], &j.major[1], &j.minor[0], &j.minor[1]}
	for k, i := range [4]int{with, against, fromRight, fromLeft} {
		if legs[k].index = i; i >= 0 {
			legs[k].Approach, legs[k].Flows = in.Junction.Approaches[i], in.Flows[i]
		}
	}
	j.lanes = min(3, max(1, j.major[0].LanesFor(study.T), j.major[1].LanesFor(study.T)))
	m.capacities(j)

	n := results.Node{
		ID: in.Junction.ID, Name: in.Junction.Name, Control: in.Junction.Control,
		Approaches: make([]results.Approach, len(in.Junction.Approaches)),
	}
	for k, l := range legs {
		if l.index >= 0 {
			n.Approaches[l.index] = results.Approach{ID: l.Heading, Groups: j.groups(l, k < 2)}
		}
	}
	n.Average()
	for k, l := range legs {
		if l.index >= 0 {
			n.WorstLOS = max(n.WorstLOS, m.grade(&n.Approaches[l.index], k < 2))
		}
	}
	if !m.ByReserve {
		n.LOSLimitsS = &delayLimitsS
	}
	return n
}

var (
	delayLimitsS      = results.Scale{10, 15, 25, 35, 50}
	reserveLimitsPCPH = results.Scale{400, 300, 200, 100, 0}
)

// grade gives a minor approach its level, and returns the worst level of the approach's lanes.
func (m *Method) grade(a *results.Approach, major bool) (worst results.LOS) {
	for k := range a.Groups {
		if a.Groups[k].FlowVPH > 0 {
			worst = max(worst, a.Groups[k].LOS)
		}
	}
	if !major && a.DelayS.Set {
		if a.LOS = worst; !m.ByReserve {
			a.LOS = delayLimitsS.AtMost(a.DelayS.V)
		}
	}
	return worst
}

// groups lays the leg's flows over its lanes. A major left is group L even in a shared lane.
func (j *junction) groups(l *leg, major bool) []results.Group {
	var groups []results.Group
	var rows []*study.Lane
	add := func(turns study.Turns, row *study.Lane) {
		if k := slices.IndexFunc(groups, func(g results.Group) bool { return g.ID == turns }); k >= 0 {
			groups[k].Lanes++
		} else if turns != 0 {
			groups, rows = append(groups, results.Group{ID: turns, Source: row.Source, Lanes: 1}), append(rows, row)
		}
	}
	for r := range l.Rows {
		for _, lane := range l.Rows[r].Spread() {
			var first, last study.Turns
			if major {
				first = lane & study.L
			}
			if l.FreeRight() {
				last = lane & study.R
			}
			for _, turns := range []study.Turns{first, lane &^ first &^ last, last} {
				add(turns, &l.Rows[r])
			}
		}
	}
	channels := make([]curve.Channel, len(groups))
	for k := range groups {
		channels[k] = curve.Channel{Turns: groups[k].ID, Weight: float64(groups[k].Lanes)}
	}
	curve.Balance(l.VPH, channels)
	for k := range groups {
		g, v := &groups[k], channels[k].VPH
		g.LeftVPH, g.ThroughVPH, g.RightVPH, g.FlowVPH = v[0], v[1], v[2], v[0]+v[1]+v[2]
		if (major && g.ID != study.L) || (g.ID == study.R && l.FreeRight()) {
			g.CapacityVPH = throughSatVPH * float64(g.Lanes)
			if g.VC = g.FlowVPH / g.CapacityVPH; g.VC > 1 { // it has priority, but no room
				if g.DelayS, g.LOS = curve.Overflow(g.VC, g.CapacityVPH, 0), results.F; j.method.ByReserve {
					g.DelayS /= curve.TotalPerStopped
				}
			}
			continue
		}
		j.delay(l, g, rows[k])
	}
	return groups
}
