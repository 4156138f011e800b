package signal

import (
	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// worksheetCapacities is the 1985 and 1994 procedure: s = s0 N fw fHV fg fp fbb fa fRT fLT, c = s g/C.
func worksheetCapacities(x *Intersection) {
	for i := range x.approaches {
		x.approaches[i].balance(1, func(g *group) float64 { return float64(g.Lanes) })
	}
	for a, g := range x.groups {
		x.prepare(a, g)
	}
	for a, g := range x.groups {
		laneVPH := g.steps.ThroughSatVPH
		if !g.measured() {
			g.steps.FRightPed, g.steps.FLeftPed = olderRightFactor(a, g), x.olderLeftFactor(a, g)
			laneVPH *= g.steps.FRightPed * g.steps.FLeftPed
		}
		x.discharge(a, g, laneVPH)
	}
}

// olderRightFactor is fRT = 1 - PRT [0.15 + (peds/2100)(1 - protected share)]; on a one-lane
// approach, 0.90 - PRT (0.135 + peds/2100).
func olderRightFactor(a *approach, g *group) float64 {
	pr, protected := g.share(study.Right), 0.0
	if g.ID == study.R {
		pr, protected = 1, a.overlap
	}
	if pr == 0 {
		return 1
	}
	peds := g.Caveats.Bound("pedestrians", g.steps.PedsPerH.Value, 0, 1700) / 2100
	if a.lanes == 1 && g.ID.Shared() {
		return max(leastFactor, 0.90-pr*(0.135+peds))
	}
	return max(leastFactor, 1-pr*(0.15+peds*(1-protected)))
}

// olderLeftFactor is fLT. An exclusive lane with both kinds of phase adds the capacities of the two.
func (x *Intersection) olderLeftFactor(a *approach, g *group) float64 {
	pl := g.share(study.Left)
	if g.ID != study.L && pl == 0 {
		return 1
	}
	protected := 1 / (1 + 0.05*pl)
	if g.ID == study.L {
		usual := 0.95
		if g.Lanes > 1 {
			usual = x.method.older.dualLeftFactor
		}
		g.steps.ProtectedLeft = results.InputOf(x.parameters.ProtectedLeftFactor, usual)
		protected = g.steps.ProtectedLeft.Value
	}
	if !a.yields(g) {
		return protected
	}
	gl, gp := totalGreenS(a.greens[study.Left]), a.gap.greenS
	g.permitted = results.PermittedSteps{ProtectedS: gl, PermittedS: gp, LeftShare: pl}
	g.steps.Permitted = &g.permitted
	if g.ID.Shared() && gl > 0 {
		const saturatedVPH = 1220
		vo := float64(saturatedVPH)
		if !a.gap.barred {
			vo = a.opposing.mainFlowVPH()
		}
		if g.permitted.OpposingVPH = vo; vo >= saturatedVPH {
			return 1 / (1 + 4.525*pl)
		}
		return (1400 - vo) / (1400 - vo + (235+0.435*vo)*pl)
	}
	return (gl*protected + gp*x.method.older.permittedLeft(x, a, g)) / (gl + gp)
}

// mainGroup is the one that carries the through movement, or else the leftmost.
func (a *approach) mainGroup() *group {
	for k := range a.groups {
		if a.groups[k].ID.Has(study.Through) {
			return &a.groups[k]
		}
	}
	return &a.groups[0]
}

// mainFlowVPH is the adjusted flow of the through group.
func (a *approach) mainFlowVPH() float64 {
	g := a.mainGroup()
	return g.flowVPH() * g.steps.FlowFactor
}

// leftLaneShare is PL = PLT [1 + (N - 1) g/(fs gu + 4.5)], with fs = (875 - 0.625 vo)/1000.
// At 1 the shared lane is a left-turn lane in practice.
func leftLaneShare(g *group, vo, greenS, unblockedS float64) float64 {
	if g.ID == study.L {
		return 1
	}
	fs := max(0, (875-0.625*vo)/1000)
	pl := g.share(study.Left) * (1 + float64(g.Lanes-1)*greenS/(fs*unblockedS+4.5))
	if pl >= 1 && g.Lanes > 1 {
		g.Caveats.Add("de-facto-left", pl, 1)
	}
	return curve.Clamp(pl, 1e-9, 1)
}

// overLanes spreads the factor fm of the left lane over a shared group whose other lanes have factor others.
func overLanes(g *group, fm, others float64) float64 {
	g.permitted.FM = study.Some(fm)
	if g.ID == study.L {
		return fm
	}
	n := float64(g.Lanes)
	return (fm + others*(n-1)) / n
}
