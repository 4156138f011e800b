package signal

import (
	"math"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// iterateCapacities is the 2010 and 7 procedure. Drivers choose the lane with the least
// v/s; s depends on the turns in the lane and on the opposing queue; and that queue
// depends on the opposing drivers' choice. All approaches move together, so that the
// result does not depend on their order.
func iterateCapacities(x *Intersection) {
	const (
		mostRounds  = 100
		settledVPH  = 0.1
		settledS    = 0.005
		doubtfulVPH = 5
	)
	for a, g := range x.groups {
		x.prepare(a, g)
		g.satVPH = float64(g.Lanes) * g.steps.ThroughSatVPH
	}
	for i := range x.approaches {
		a := &x.approaches[i]
		a.balance(1, func(g *group) float64 { return g.satVPH })
		a.serviceS = x.queueServiceS(a)
	}
	movedVPH := 0.0
	for round := range mostRounds {
		step := 1 / (1 + float64(round/4)) // damping grows, so that a swing dies out
		movedVPH = 0
		for i := range x.approaches {
			a := &x.approaches[i]
			if a.hasChoice() {
				plc := a.laneChangeShare()
				movedVPH = max(movedVPH, a.balance(step, func(g *group) float64 { return x.choiceSaturation(a, g, plc) }))
			}
			for k := range a.groups {
				x.saturate(a, &a.groups[k], 1)
			}
		}
		movedS := 0.0
		for i := range x.approaches {
			a := &x.approaches[i]
			change := x.queueServiceS(a) - a.serviceS
			a.serviceS += step * change
			movedS = max(movedS, math.Abs(change))
		}
		if movedVPH < settledVPH && movedS < settledS {
			return
		}
	}
	if movedVPH > doubtfulVPH {
		x.node.Caveats.Add("unsettled", movedVPH, settledVPH)
	}
}

// hasChoice reports whether some turn can use more than one group.
func (a *approach) hasChoice() bool {
	var seen study.Turns
	for k := range a.groups {
		if seen&a.groups[k].ID != 0 {
			return true
		}
		seen |= a.groups[k].ID
	}
	return false
}

// laneChangeShare is Plc = 1 - (2 v_app/s_lc - 1)², with s_lc = 3600/3.7 and v_app the flow
// per through lane, leaving out the turns that have their own lane.
func (a *approach) laneChangeShare() float64 {
	flow, lanes := a.flows.Total(), 0.0
	for k := range a.groups {
		if g := &a.groups[k]; g.ID.Has(study.Through) {
			lanes += float64(g.Lanes)
		} else if !g.ID.Shared() {
			flow -= a.flows.VPH[g.mainTurn()]
		}
	}
	if lanes == 0 {
		return 1
	}
	u := 2*flow/lanes/(3600/3.7) - 1
	return max(0, 1-u*u)
}

// choiceSaturation is the saturation flow by which drivers choose a lane.
func (x *Intersection) choiceSaturation(a *approach, g *group, plc float64) float64 {
	x.saturate(a, g, plc)
	if g.steps.Permitted == nil || a.gap.barred {
		return g.satVPH
	}
	if pl := g.share(study.Left); g.ID.Shared() {
		return g.satVPH + 3600*pl*(1+pl)/a.gap.greenS
	}
	return float64(g.Lanes) * g.polygon.perCycle() * 3600 / g.steps.GreenS
}

// equivalent is a turn's cost in through cars, less one: (E/f_pb - 1) Plc.
func equivalent(pce, fPed, plc float64) float64 { return (pce/fPed - 1) * plc }

// saturate sets the group's saturation flow and its polygon.
// A shared lane has s = s_th/(1 + PL (EL/fLpb - 1) + PR (ER/fRpb - 1)).
func (x *Intersection) saturate(a *approach, g *group, plc float64) {
	s, n := &g.steps, float64(g.Lanes)
	if g.measured() {
		x.discharge(a, g, s.ThroughSatVPH)
		return
	}
	pl, pr := g.share(study.Left), g.share(study.Right)
	if !g.ID.Shared() {
		pl, pr = curve.Share(float64(g.ID&study.L), float64(study.L)), curve.Share(float64(g.ID&study.R), float64(study.R))
	}
	rights, el := 0.0, protectedLeftPCE
	if g.ID.Has(study.Right) {
		s.FRightPed = x.rightConflict(a, g)
		rights = pr * equivalent(rightPCE, s.FRightPed, plc)
	}
	if g.ID.Has(study.Left) {
		s.ProtectedLeft = results.InputOf(x.parameters.ProtectedLeftFactor, 1/protectedLeftPCE)
		el = 1 / s.ProtectedLeft.Value
		if a.leftIsOnly && !x.leftAlone(a) {
			s.FLeftPed = x.unopposedLeftConflict(a, g)
		}
	}
	if a.yields(g) {
		x.permittedLeft(a, g, el, rights, plc)
		return
	}
	g.satVPH = n * s.ThroughSatVPH / (1 + pl*equivalent(el, s.FLeftPed, plc) + rights)
	g.polygon.uniform(g.spans, x.plan.CycleS, g.satVPH/n)
}

// leftAlone reports whether the left turn of a through street has a phase without that street's
// through movement, in which nobody crosses beside it.
func (x *Intersection) leftAlone(a *approach) bool {
	p := x.phaseOf(a, study.Left)
	return p != nil && a.turns.Has(study.Through) && !p.Movements[a.Heading].Has(study.Through)
}

// discharge gives the group one rate over all its green.
func (x *Intersection) discharge(a *approach, g *group, laneVPH float64) {
	g.satVPH = float64(g.Lanes) * laneVPH
	if !a.yields(g) {
		g.polygon.uniform(g.spans, x.plan.CycleS, laneVPH)
		return
	}
	x.aroundGap(a, g, laneVPH, func() { g.polygon.green(a.gap.startS, a.gap.greenS, laneVPH) })
}

// queueServiceS is the longest gs = qr r/(s - qg) among the approach's through lanes. A shared
// left lane counts only when it is the only one: otherwise two heavy lefts would lock each other.
func (x *Intersection) queueServiceS(a *approach) float64 {
	longest, shared, others := 0.0, 0.0, false
	for k := range a.groups {
		g := &a.groups[k]
		if !g.ID.Has(study.Through) {
			continue
		}
		n := float64(g.Lanes)
		qr, qg := g.arrivalRates(g.flowVPH()/n, x.plan.CycleS)
		serviceS := g.steps.GreenS
		if spare := g.satVPH/n/3600 - qg; spare > 0 {
			serviceS = min(serviceS, qr*(x.plan.CycleS-g.steps.GreenS)/spare)
		}
		if g.ID.Has(study.Left) && a.flows.VPH[study.Left] > 0 {
			shared = serviceS
		} else {
			longest, others = max(longest, serviceS), true
		}
	}
	if others {
		return longest
	}
	return shared
}
