package signal

import (
	"math"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// The headways that a left turner needs.
const criticalS, followUpS = 4.5, 2.5

// opposingVPH is vo: the oncoming through flow, and the right turns that are not free.
func (a *approach) opposingVPH() float64 {
	o := a.opposing
	if o.groups[len(o.groups)-1].free {
		return max(0.1, o.flows.VPH[study.Through])
	}
	return max(0.1, o.flows.VPH[study.Through]+o.flows.VPH[study.Right])
}

// checkMeasuredLeft flags a measured saturation flow that the gaps could not give: that of a protected queue.
func (a *approach) checkMeasuredLeft(g *group) {
	const mostRatio = 1.5
	if g.ID != study.L || !g.measured() || !a.yields(g) {
		return
	}
	if gapsVPH := curve.GapCapacityVPH(a.opposingVPH(), criticalS, followUpS); g.steps.MeasuredVPHPL.Value > mostRatio*gapsVPH {
		g.Caveats.Add("measured-permitted", g.steps.MeasuredVPHPL.Value, gapsVPH)
	}
}

// permittedLeft sets the saturation flow and polygon of a lane whose left turns wait for
// gaps (HCM 2010 ch. 31). rights is PR (ER/fRpb - 1).
func (x *Intersection) permittedLeft(a *approach, g *group, el, rights, plc float64) {
	s, p, gap := &g.steps, &g.permitted, &a.gap
	*p = results.PermittedSteps{PermittedS: gap.greenS, ProtectedS: totalGreenS(a.greens[study.Left]), LeftShare: 1}
	s.Permitted = p
	if !gap.barred {
		p.OpposingVPH = a.opposingVPH()
		p.FilterSatVPH = study.Some(curve.GapCapacityVPH(p.OpposingVPH, criticalS, followUpS))
		p.OpposingQueueS = x.lost.startS + a.opposing.serviceS
		if unblocked := gap.window.GreenEndS - max(gap.window.StartS, gap.opposingStartS+p.OpposingQueueS); unblocked > 0 {
			p.UnblockedS = min(gap.greenS, unblocked+gap.extensionS)
		}
		s.FLeftPed = x.opposedLeftConflict(a, g)
	}
	if g.ID.Shared() {
		x.sharedLeft(a, g, el, rights, plc)
		return
	}
	// c = N (gl s_lt + gu sl + 2 × 3600)/C, with sl = sp fw fHV fg fa fLU fLpb.
	filterVPH := p.FilterSatVPH.V * s.FWidth * s.FHeavy * s.FGrade * s.FArea * s.FLaneUse * s.FLeftPed
	p.ProtectedSatVPH, p.SneakersVeh = s.ThroughSatVPH/el, study.Some(2)
	p.GapSatVPH = study.Some(filterVPH)
	if g.satVPH = float64(g.Lanes) * filterVPH; p.ProtectedS > 0 {
		g.satVPH = float64(g.Lanes) * p.ProtectedSatVPH
	}
	x.aroundGap(a, g, p.ProtectedSatVPH, func() {
		blockedS := gap.greenS - p.UnblockedS
		g.polygon.green(gap.startS, blockedS, 0)
		g.polygon.green(gap.startS+blockedS, p.UnblockedS, filterVPH)
	})
}

// sharedLeft is the lane that lefts share with other turns. It flows freely for gf, until the
// first left turner arrives; in gdiff only behind opposing lefts; and then through gaps.
func (x *Intersection) sharedLeft(a *approach, g *group, el, rights, plc float64) {
	s, p, gap := &g.steps, &g.permitted, &a.gap
	pl, gp := g.share(study.Left), gap.greenS
	p.LeftShare, p.BeforeFirstS = pl, gp
	if pl > 1e-9 {
		longest := (1-pl)/(0.5*pl)*(1-math.Pow(1-pl, 0.5*gp)) - gap.startLossS
		gf := greenBeforeFirstLeftS(gap.window.GreenS(), g.vph[study.Left]*x.plan.CycleS/3600, a.lanes == 1) - gap.startLossS
		p.BeforeFirstS = curve.Clamp(gf, 0, min(longest, gp))
	}
	gf := p.BeforeFirstS
	gdiff := max(0, gp-p.UnblockedS-gf)
	behind := func(pce float64) float64 {
		return s.ThroughSatVPH / (1 + pl*equivalent(pce, s.FLeftPed, plc) + rights)
	}
	freeVPH, diffVPH, filterVPH := s.ThroughSatVPH/(1+rights), 0.0, 0.0
	if !gap.barred {
		p.EL1, p.SneakersVeh = study.Some(s.BaseSatFlowVPHPL.Value/max(1e-6, p.FilterSatVPH.V)), study.Some(1+pl)
		filterVPH = behind(p.EL1.V)
		if o := a.opposing; o.lanes == 1 && o.flows.VPH[study.Left] > 0 {
			plto := o.flows.VPH[study.Left] / o.flows.Total()
			p.EL2 = study.Some(max(el, (1-math.Pow(1-plto, 0.278*gdiff))/plto))
			diffVPH = behind(p.EL2.V)
		}
	}
	p.ProtectedSatVPH = s.ThroughSatVPH / (1 + pl*equivalent(el, 1, plc) + rights)
	p.FreeSatVPH, p.WaitingSatVPH, p.GapSatVPH = study.Some(freeVPH), study.Some(diffVPH), study.Some(filterVPH)
	filterS := gp - gf - gdiff
	g.satVPH = float64(g.Lanes) * (gf*freeVPH + gdiff*diffVPH + filterS*filterVPH + p.ProtectedS*p.ProtectedSatVPH) / (gp + p.ProtectedS)
	x.aroundGap(a, g, p.ProtectedSatVPH, func() {
		g.polygon.green(gap.startS, gf, freeVPH)
		g.polygon.green(gap.startS+gf, gdiff, diffVPH)
		g.polygon.green(gap.startS+gf+gdiff, filterS, filterVPH)
	})
}

// greenBeforeFirstLeftS is G exp(-a LTC^b), with LTC the left turns per cycle.
func greenBeforeFirstLeftS(greenS, leftsPerCycle float64, oneLane bool) float64 {
	if oneLane {
		return greenS * math.Exp(-0.860*math.Pow(leftsPerCycle, 0.629))
	}
	return greenS * math.Exp(-0.882*math.Pow(leftsPerCycle, 0.717))
}

// aroundGap lays out the red, the leading protected greens, the permitted green with its
// sneakers, and the lagging protected greens, with no time between them.
func (x *Intersection) aroundGap(a *approach, g *group, protectedVPH float64, permitted func()) {
	protected := func(leading bool) {
		for _, s := range a.greens[study.Left] {
			if s.leads == leading {
				g.polygon.green(s.startS, s.greenS, protectedVPH)
			}
		}
	}
	g.polygon = g.polygon[:0]
	g.polygon.red(0, x.plan.CycleS-g.steps.GreenS)
	protected(true)
	permitted()
	if g.steps.Permitted != nil {
		g.polygon[len(g.polygon)-1].sneakersVeh = g.permitted.SneakersVeh.V
	}
	protected(false)
}
