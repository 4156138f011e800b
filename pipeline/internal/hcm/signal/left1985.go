package signal

import (
	"math"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/study"
)

// permittedLeft1985 is fLT by the 1985 worksheet: fm = gf/g + (gu/g)/[1 + PL (EL - 1)] + 2 (1 + PL)/g,
// with EL = 1800/(1400 - vo). Flows are bounded below 1,400, where the formulas have a pole.
func permittedLeft1985(x *Intersection, a *approach, g *group) float64 {
	const mostVPH = 1399
	p, o, green := &g.permitted, a.opposing.mainGroup(), a.gap.greenS
	withoutLefts := func(m *group) float64 { return (m.flowVPH() - m.vph[study.Left]) * m.steps.FlowFactor }
	vm := min(withoutLefts(a.mainGroup()), mostVPH)
	vo := g.Caveats.Bound("opposing-flow", withoutLefts(o), 0, mostVPH)

	sop := 1800 * float64(o.Lanes) / (1 + o.share(study.Left)*(400+vm)/(1400-vm))
	gu := 0.0
	if yo := vo / sop; yo < 1 {
		gu = curve.Clamp((o.steps.GreenS-x.plan.CycleS*yo)/(1-yo), 0, green)
	}
	pl := leftLaneShare(g, vo, green, gu)
	gq, pt := green-gu, 1-pl
	gf := 2 * pt / pl * (1 - math.Pow(pt, 0.5*gq))
	el := 1800 / (1400 - vo)
	p.OpposingVPH, p.FilterSatVPH, p.UnblockedS, p.OpposingQueueS = vo, study.Some(sop), gu, gq
	p.LeftShare, p.BeforeFirstS, p.EL1 = pl, gf, study.Some(el)
	return overLanes(g, min(1, gf/green+gu/green/(1+pl*(el-1))+2*(1+pl)/green), 1)
}
