package signal

import (
	"math"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// olderMaxVC is where the delay formula of 1985 and 1994 stops holding.
const olderMaxVC = 1.2

// stoppedDelay is the delay of 1985 and 1994: d1 = 0.38 C (1 - g/C)²/(1 - min(1, X) g/C) and
// d2 = 173 X² [(X - 1) + √((X - 1)² + m X/c)], each times its progression factor.
// Those editions have no queues and no initial queue, so these come from the 2010 formulas.
func stoppedDelay(x *Intersection, a *approach, g *group) {
	s, cycleS, vc := &g.steps, x.plan.CycleS, g.VC
	ratio := s.GreenS / cycleS
	ofUniform, ofIncremental, m := x.method.older.progress(x, g)
	d1 := 0.38 * cycleS * curve.Share((1-ratio)*(1-ratio), 1-min(1, vc)*ratio)
	d2 := 173 * vc * vc * (vc - 1 + math.Sqrt((vc-1)*(vc-1)+m*vc/g.CapacityVPH))
	if g.free && vc <= 1 {
		d2 = 0
	}
	initial := curve.Carry(s.InitialQueueVeh.Value, g.FlowVPH, g.CapacityVPH)
	d3 := initial.DelayS / curve.TotalPerStopped
	s.Progression, s.M = study.Some(ofUniform), study.Some(m)
	g.D1S, g.D2S, g.D3S = study.Some(d1), study.Some(d2), study.Some(d3)
	g.DelayS = d1*ofUniform + d2*ofIncremental + d3

	if limit := x.method.older.validUpToVC(max(a.flows.PHF, 0.25)); vc > limit {
		g.Caveats.Add("older-vc", vc, limit)
	}
	g.failsNode = vc > olderMaxVC
	if g.LOS = x.method.losLimitsS.AtMost(g.DelayS); g.failsNode || g.impassable {
		g.LOS = results.F
	}
	_, joinedVeh := g.uniformDelayS(g.servedVPHPL(), cycleS)
	x.backOfQueue(a, g, joinedVeh, curve.Overflow(vc, g.CapacityVPH, 8*pretimedK), initial)
}

var arrivalTypes = []float64{1, 2, 3, 4, 5, 6}

// progression1994 is DF = (1 - P) fP/(1 - g/C), which acts on d1 only.
func progression1994(x *Intersection, g *group) (ofUniform, ofIncremental, m float64) {
	m = curve.At(g.arrivalAt, arrivalTypes, []float64{8, 12, 16, 12, 8, 4})
	if x.actuated(g) {
		return 0.85, 1, m
	}
	fp := curve.At(g.arrivalAt, arrivalTypes, []float64{1, 0.93, 1, 1.15, 1, 1})
	df := curve.Share((1-g.ArriveOnGreen.V)*fp, 1-g.steps.GreenS/x.plan.CycleS)
	if g.arrivalAt >= 3 {
		df = min(1, df)
	}
	return df, 1, m
}

// By arrival type, at X = 0.6, 0.8 and 1.0.
var (
	pretimedPF = [3][]float64{{1.85, 1.35, 1, 0.72, 0.53}, {1.50, 1.22, 1, 0.82, 0.67}, {1.40, 1.18, 1, 0.90, 0.82}}
	actuatedPF = [3][]float64{{1.54, 1.08, 0.85, 0.62, 0.40}, {1.25, 0.98, 0.85, 0.71, 0.50}, {1.16, 0.94, 0.85, 0.78, 0.61}}
)

// progression1985 is the tabulated PF, which acts on the whole delay, and is 1 for exclusive lefts.
func progression1985(x *Intersection, g *group) (ofUniform, ofIncremental, m float64) {
	if g.ID == study.L {
		return 1, 1, 16
	}
	table := &pretimedPF
	if x.actuated(g) {
		table = &actuatedPF
	}
	var byVC [3]float64
	for i, row := range table {
		byVC[i] = curve.At(g.arrivalAt, arrivalTypes, row)
	}
	pf := curve.At(g.VC, []float64{0.6, 0.8, 1}, byVC[:])
	return pf, pf, 16
}
