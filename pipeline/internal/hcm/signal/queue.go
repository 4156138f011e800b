package signal

import (
	"math"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/text"
)

// backOfQueue sets the mean and 95th-percentile queue per lane, and the stop rate (HCM 2010 ch. 31).
func (x *Intersection) backOfQueue(a *approach, g *group, joinedVeh, d2 float64, initial curve.InitialQueue) {
	const z = 1.64
	s, n, cycleS := &g.steps, float64(g.Lanes), x.plan.CycleS
	q := g.servedVPHPL() / 3600
	s.DecelDelayS = decelerationDelayS(s.SpeedKmh.Value)
	if s.Permitted != nil || len(g.spans) != 1 {
		s.Q1Veh = max(0, joinedVeh-q*s.DecelDelayS/2)
	} else {
		s.Q1Veh = g.fullStopsVeh(q, cycleS)
	}
	if g.FlowVPH == 0 {
		s.Q1Veh = 0
	}
	s.Q2Veh, s.Q3Veh = g.CapacityVPH*d2/(3600*n), initial.QueueVeh/n
	random := s.Q1Veh + s.Q2Veh
	g.QueueMeanVeh, g.Queue95Veh, g.LeftoverVeh = random+s.Q3Veh, s.Q3Veh, initial.LeftoverVeh
	if random > 0 {
		f := 1 + z*math.Sqrt(a.filtering/random)
		if g.VC >= 1 {
			f += 0.60 * math.Pow(z, 0.24) * math.Pow(s.GreenS/cycleS, 0.33) * (1 - math.Exp(2-2*g.VC))
		}
		g.Queue95Veh += random * min(1.8, f)
	}
	g.Store(g.StorageM, s.HeavyPct, curve.PeriodH)
	g.StopRate = s.Q1Veh/(q*cycleS) + 3600*curve.Share(n*(s.Q2Veh+s.Q3Veh), g.FlowVPH*cycleS)
}

// decelerationDelayS is da, the delay of slowing to 5 mi/h and back; a vehicle delayed
// less than that does not come to a full stop.
func decelerationDelayS(limitKmh float64) float64 {
	sa := 0.9 * (25.6 + 0.47*limitKmh/text.KmPerMile)
	slowing := 1.47 * (sa - 5)
	return slowing * slowing / (2 * 1.47 * sa) * (1/3.5 + 1/4.0)
}

// fullStopsVeh is Q1 for a lane with one red and one green, at q veh/s.
func (g *group) fullStopsVeh(q, cycleS float64) float64 {
	p, green, da, x := g.ArriveOnGreen.V, g.steps.GreenS, g.steps.DecelDelayS, min(1, g.VC)
	red, sat := cycleS-green, g.satVPH/float64(g.Lanes)/3600
	qr, qg := g.arrivalRates(q*3600, cycleS)
	if red <= 0 || sat <= 0 {
		return 0
	}
	var q1 float64
	if da <= (1-p)*green*x {
		tf := curve.Share(q*cycleS*(1-p-p*da/green), sat*(1-x*p))
		q1 = qr*red + qg*(tf-da)
	} else {
		tf := curve.Share(q*cycleS*(1-p)*(red-da), sat*(red-x*(1-p)*green))
		q1 = qr * (red - da + tf)
	}
	return curve.Clamp(q1, 0, q*cycleS)
}
