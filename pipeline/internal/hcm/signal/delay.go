package signal

import (
	"math"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

const pretimedK = 0.5

// controlDelay is d = d1 + d2 + d3 (HCM 2010 ch. 18). d1 is the area of the queue polygon
// over the arrivals of a cycle; d2 = 900 T [(X - 1) + √((X - 1)² + 8 k I X/(c T))].
func controlDelay(x *Intersection, a *approach, g *group) {
	s := &g.steps
	d1, joinedVeh := g.uniformDelayS(g.servedVPHPL(), x.plan.CycleS)
	initial := curve.Carry(s.InitialQueueVeh.Value, g.FlowVPH, g.CapacityVPH)
	if initial.LastsH > 0 {
		saturated, _ := g.uniformDelayS(g.CapacityVPH/float64(g.Lanes), x.plan.CycleS)
		d1 += (saturated - d1) * initial.LastsH / curve.PeriodH
	}
	s.K, s.Filtering = study.Some(x.incrementalK(g)), study.Some(a.filtering)
	d2 := curve.Overflow(g.VC, g.CapacityVPH, 8*s.K.V*a.filtering)
	if g.free && g.VC <= 1 {
		d2 = 0
	}
	g.D1S, g.D2S, g.D3S = study.Some(d1), study.Some(d2), study.Some(initial.DelayS)
	g.DelayS = d1 + d2 + initial.DelayS
	if g.LOS = x.method.losLimitsS.AtMost(g.DelayS); g.VC > 1 || g.impassable {
		g.LOS = results.F
	}
	x.backOfQueue(a, g, joinedVeh, d2, initial)
}

func (g *group) uniformDelayS(laneVPH, cycleS float64) (d1, joinedVeh float64) {
	qr, qg := g.arrivalRates(laneVPH, cycleS)
	area, joinedVeh := g.polygon.walk(qr, qg, nil)
	arrivals := laneVPH / 3600 * cycleS
	return area / arrivals, min(joinedVeh, arrivals)
}

// actuated reports whether detectors end the group's green at a signal that is not coordinated.
func (x *Intersection) actuated(g *group) bool {
	return g.phase != nil && g.phase.Actuated() && !x.plan.OffsetS.Set
}

// incrementalK is k = (1 - 2 kmin)(v/ca - 0.5) + kmin for an actuated phase, where ca is the
// capacity at its maximum green, and kmin depends on the passage time PT (3 s unless given).
func (x *Intersection) incrementalK(g *group) float64 {
	if !x.actuated(g) {
		return pretimedK
	}
	pt := g.phase.PassageS.Or(3)
	kmin := curve.Clamp(-0.375+0.354*pt-0.0910*pt*pt+0.00889*pt*pt*pt, 0.04, pretimedK)
	available := g.CapacityVPH + max(0, g.phase.MaxGreenS.V-g.phase.GreenS)*g.satVPH/x.plan.CycleS
	return curve.Clamp((1-2*kmin)*(g.FlowVPH/available-0.5)+kmin, kmin, pretimedK)
}

// Filtering is I = 1 - 0.91 Xu^2.68, at least 0.09, for an upstream v/c of at most 1.
func Filtering(upstreamVC float64) float64 {
	return max(0.09, 1-0.91*math.Pow(min(1, upstreamVC), 2.68))
}
