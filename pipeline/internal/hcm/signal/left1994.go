package signal

import (
	"math"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/study"
)

// permittedLeft1994 is fLT by the 1994 worksheets: fm = gf/g + (gu/g)/[1 + PL (EL1 - 1)], within
// 2 (1 + PL)/g to 1. One lane against one also discharges behind opposing lefts, at EL2.
func permittedLeft1994(x *Intersection, a *approach, g *group) float64 {
	p, o, cycleS := &g.permitted, a.opposing.mainGroup(), x.plan.CycleS
	green, tL := a.gap.greenS, a.gap.startLossS
	vo := a.opposing.mainFlowVPH()
	volc, qro := vo*cycleS/(3600*float64(o.Lanes)), 1-o.ArriveOnGreen.V
	oneAgainstOne := a.lanes == 1 && a.opposing.lanes == 1

	gf, gq := 0.0, green
	if g.ID.Shared() {
		ltc := g.vph[study.Left] * cycleS / 3600
		gf = curve.Clamp(greenBeforeFirstLeftS(a.gap.window.GreenS(), ltc, oneAgainstOne)-tL, 0, green)
	}
	headStartS := a.gap.window.StartS - a.gap.opposingStartS
	if oneAgainstOne {
		gq = 4.943*math.Pow(volc, 0.762)*math.Pow(qro, 1.061) - tL - headStartS
	} else if spare := 0.5 - curve.Share(volc*(1-qro), o.steps.GreenS); spare > 0 {
		gq = volc*qro/spare - tL - headStartS
	}
	gq = curve.Clamp(gq, 0, green)
	gu := green - max(gf, gq)

	pl := leftLaneShare(g, vo, green, gu)
	p.OpposingVPH, p.BeforeFirstS, p.OpposingQueueS, p.UnblockedS, p.LeftShare = vo, gf, gq, gu, pl
	p.EL1 = study.Some(throughCarEquivalent1994(vo, o.Lanes, x.moreThanTwoPhases(), g.ID.Shared()))
	fm := gf/green + gu/green/(1+pl*(p.EL1.V-1))
	if oneAgainstOne {
		waitS, plto := max(0, gq-gf), o.share(study.Left)
		el2 := waitS / 2 // the limit with no opposing lefts
		if plto > 0 {
			el2 = (1 - math.Pow(1-plto, waitS/2)) / plto
		}
		p.EL2 = study.Some(max(1, el2))
		fm += waitS / green / (1 + pl*(p.EL2.V-1))
	}
	return overLanes(g, min(1, max(fm, 2*(1+pl)/green)), 0.91)
}

func (x *Intersection) moreThanTwoPhases() bool {
	starts, _ := x.links()
	return len(starts) > 2
}

var (
	el1OpposingVPH = []float64{0, 200, 400, 600, 800, 1000, 1200}
	// By opposing lanes; then two phases shared and exclusive, more phases shared and exclusive.
	el1Table = [3][4][]float64{
		{{1.05, 2.0, 3.3, 6.5, 16}, {1.05, 1.7, 2.6, 4.7, 10.4}, {1.05, 2.2, 4.5, 11}, {1.05, 1.8, 3.3, 8.2}},
		{{1.05, 1.9, 2.6, 3.6, 6.0, 16}, {1.05, 1.6, 2.2, 2.9, 4.1, 6.2, 10.4}, {1.05, 2.0, 3.1, 4.7, 11}, {1.05, 1.7, 2.4, 3.6, 5.9, 8.2}},
		{{1.05, 1.8, 2.5, 3.4, 4.5, 6.0, 16}, {1.05, 1.6, 2.1, 2.8, 3.6, 4.8, 10.4}, {1.05, 2.0, 2.9, 4.2, 6.0, 11}, {1.05, 1.7, 2.4, 3.3, 4.6, 6.8, 8.2}},
	}
)

func throughCarEquivalent1994(vo float64, opposingLanes int, morePhases, shared bool) float64 {
	column := 0
	if morePhases {
		column = 2
	}
	if !shared {
		column++
	}
	return curve.At(vo, el1OpposingVPH, el1Table[min(opposingLanes, 3)-1][column])
}
