package analysis

import (
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// bottleneck is the segment with the worst level and, among those, the most time lost against free
// flow. With no segments it is the lane group with the worst level and the most delay.
func bottleneck(p *results.Period) *results.Bottleneck {
	var slowest *results.Segment
	lostS := func(s *results.Segment) float64 { return s.TravelTimeS - 3.6*s.LengthM/s.FFSKmh }
	for i := range p.Segments {
		if s := &p.Segments[i]; slowest == nil || s.LOS > slowest.LOS || (s.LOS == slowest.LOS && lostS(s) > lostS(slowest)) {
			slowest = s
		}
	}
	if slowest == nil {
		return worstGroup(p)
	}
	b := &results.Bottleneck{Segment: slowest.ID, Node: slowest.To, Approach: slowest.Approach}
	end := p.Node(slowest.To)
	switch friction := lostS(slowest) - slowest.ThroughDelayS - slowest.PavementDelayS; {
	case slowest.PavementDelayS > max(friction, slowest.ThroughDelayS):
		b.Cause = results.CausePavement
	case friction >= slowest.ThroughDelayS || slowest.ThroughDelayS == 0:
		b.Cause = results.CauseFriction
	case slowest.Steps.ThroughDelayOrigin != results.Computed:
		b.Cause = results.CauseGivenDelay
	default:
		a := end.Approach(slowest.Approach)
		weights := throughWeights(a)
		g := &a.Groups[slices.Index(weights, slices.Max(weights))]
		b.Group, b.Cause = g.ID, cause(end, g)
	}
	return b
}

func worstGroup(p *results.Period) *results.Bottleneck {
	var b *results.Bottleneck
	var worst *results.Group
	for i := range p.Nodes {
		n := &p.Nodes[i]
		for a, g := range n.Groups {
			if g.FlowVPH > 0 && g.LOS != "" && (worst == nil || g.LOS > worst.LOS || (g.LOS == worst.LOS && g.DelayS > worst.DelayS)) {
				worst, b = g, &results.Bottleneck{Node: n.ID, Approach: a.ID, Group: g.ID, Cause: cause(n, g)}
			}
		}
	}
	return b
}

func cause(n *results.Node, g *results.Group) results.Cause {
	const nearCapacity, muchSlowed, poorProgression = 0.85, 0.7, 0.85
	switch s := g.Signal; {
	case g.VC > 1:
		return results.CauseOverload
	case s == nil:
		return results.CauseFewGaps
	case s.Permitted != nil && s.FTurns < muchSlowed && (g.VC > 0.6 || g.ID == study.L):
		return results.CausePermittedLeft
	case g.VC > nearCapacity:
		return results.CauseNearCapacity
	case g.ArriveOnGreen.V < poorProgression*s.GreenS/n.CycleS.V:
		return results.CauseProgression
	}
	return results.CauseLongRed
}

// remedies names, for each approach that a retimed signal leaves over capacity, the changes to the street that would help.
func remedies(p *results.Period) []results.Remedy {
	var list []results.Remedy
	for i := range p.Nodes {
		n := &p.Nodes[i]
		for k := range n.Approaches {
			a := &n.Approaches[k]
			vc := 0.0
			for _, g := range a.Groups {
				vc = max(vc, g.VC)
			}
			if vc > 1 && n.Control == study.Signal {
				for _, kind := range remedyKinds(n, a) {
					list = append(list, results.Remedy{Node: n.ID, Approach: a.ID, VC: vc, Kind: kind})
				}
			}
		}
	}
	return list
}

func remedyKinds(n *results.Node, a *results.Approach) []string {
	const turnLaneVPH, rightLaneVPH = 100, 300
	var kinds []string
	add := func(kind string, applies bool) {
		if applies && !slices.Contains(kinds, kind) {
			kinds = append(kinds, kind)
		}
	}
	for k := range a.Groups {
		g := &a.Groups[k]
		add("no-parking", g.Signal.ParkingPerH.Origin != "")
		if g.VC <= 1 {
			continue
		}
		if permitted := g.Signal.Permitted; permitted != nil {
			add("left-lane", g.ID.Shared() && g.LeftVPH > turnLaneVPH)
			add("protected-left", permitted.ProtectedS == 0 && needsProtection(g.LeftVPH, permitted.OpposingVPH, n.Approach(a.ID.Opposite())))
		}
		add("right-lane", g.ID.Shared() && g.RightVPH > rightLaneVPH)
	}
	add("more-lanes", kinds == nil)
	return kinds
}

// needsProtection holds above 240 left turns an hour, or above 90 with a cross product over
// 50,000, 90,000 or 110,000 for one, two or three opposing lanes.
func needsProtection(leftVPH, opposingVPH float64, opposing *results.Approach) bool {
	lanes := 0
	if opposing != nil {
		for _, g := range opposing.Groups {
			if g.ID.Has(study.Through) {
				lanes += g.Lanes
			}
		}
	}
	return leftVPH > 240 || (leftVPH > 90 && leftVPH*opposingVPH > [...]float64{50_000, 50_000, 90_000, 110_000}[min(lanes, 3)])
}
