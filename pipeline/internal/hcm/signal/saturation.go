package signal

import (
	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/hcm/pavement"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

const (
	protectedLeftPCE = 1.05 // EL
	rightPCE         = 1.18 // ER
	leastFactor      = 0.05
)

// fixedFactors sets the inputs and saturation factors that neither demand nor timing changes.
func (x *Intersection) fixedFactors(a *approach, g *group) {
	s, n, caveats := &g.steps, float64(g.Lanes), &g.fixedCaveats
	given := func(column func(*study.Lane) study.Opt, fallback float64) results.Input {
		return results.InputOf(g.mean(column), fallback)
	}
	s.Free = g.free
	s.StartupLostS, s.GreenExtensionS, s.LostTimeS = x.lost.startup, x.lost.extension, x.lost.whole
	s.SpeedKmh = results.InputOf(g.mean(func(l *study.Lane) study.Opt { return l.SpeedKmh }).Else(a.SpeedLimitKmh), study.DefaultSpeedKmh)
	s.ArrivalType = given(func(l *study.Lane) study.Opt { return l.ArrivalType }, 3)
	s.InitialQueueVeh = given(func(l *study.Lane) study.Opt {
		return study.Opt{V: l.InitialQueue.V * n / float64(l.Lanes), Set: l.InitialQueue.Set && !g.channel}
	}, 0)
	g.StorageM = g.mean(func(l *study.Lane) study.Opt { return l.StorageM }).Else(a.LengthM)
	s.FWidth, s.FHeavy, s.FGrade, s.FParking, s.FBus, s.FArea, s.FLaneUse, s.FlowFactor = 1, 1, 1, 1, 1, 1, 1, 1

	s.MeasuredVPHPL = results.Optional(g.mean(func(l *study.Lane) study.Opt { return l.SatFlowVPHPL }), results.Measured)
	if g.measured() {
		return
	}
	base := g.mean(func(l *study.Lane) study.Opt { return l.BaseSatFlowVPHPL }).Else(x.parameters.BaseSatFlowVPHPL)
	s.BaseSatFlowVPHPL = results.InputOf(base, x.method.BaseSatFlowVPHPL)
	s.GradePct = given(func(l *study.Lane) study.Opt { return l.GradePct }, 0)
	caveats.Bound("grade", s.GradePct.Value, steepestDownPct, steepestUpPct)
	x.surface(g)
	if parking := a.atCurb(g, func(l *study.Lane) study.Opt { return l.ParkingPerH }); parking.Set {
		s.ParkingPerH = results.Optional(parking, results.Given)
		s.FParking = max(leastFactor, (n-0.1-18*caveats.Bound("parking", parking.V, 0, 180)/3600)/n)
	}
	if buses := a.atCurb(g, func(l *study.Lane) study.Opt { return study.Opt{V: l.BusesPerH.V, Set: l.BusesPerH.V > 0} }); buses.Set {
		s.BusesPerH = results.Optional(buses, results.Given)
		s.FBus = max(leastFactor, (n-14.4*caveats.Bound("buses", buses.V, 0, 250)/3600)/n)
	}
	if x.junction.CBD() {
		s.FArea = 0.90
	}
	if g.ID != study.T && !g.free {
		s.PedsPerH = given(func(l *study.Lane) study.Opt { return l.PedsPerH }, 0)
		s.BikesPerH = given(func(l *study.Lane) study.Opt { return l.BikesPerH }, 0)
		s.ReceivingLanes = results.Optional(g.mean(func(l *study.Lane) study.Opt { return l.ReceivingLanes }), results.Given)
	}
}

func (g *group) measured() bool { return g.steps.MeasuredVPHPL.Origin != "" }

// surface sets fw from the width or, where a roughness is given, from the speed that it costs.
func (x *Intersection) surface(g *group) {
	s := &g.steps
	s.WidthM = results.InputOf(g.mean(func(l *study.Lane) study.Opt { return l.WidthM }), study.DefaultWidthM)
	widthM := g.fixedCaveats.Bound("width", s.WidthM.Value, 2.4, 4.9)
	s.FWidth = x.method.widthFactor(widthM)
	if iri := g.mean(func(l *study.Lane) study.Opt { return l.IRI }); iri.Set {
		s.IRI = results.Optional(iri, results.Given)
		s.FWidth, g.impassable = pavement.WidthFactor(iri.V, widthM, s.SpeedKmh.Value, &g.fixedCaveats)
	}
}

const steepestDownPct, steepestUpPct = -6, 10

// throughSaturation sets s_th = s0 fw fHV fg fp fbb fa fLU, per lane.
func (x *Intersection) throughSaturation(a *approach, g *group) {
	s := &g.steps
	heavy, flow := 0.0, 0.0
	for _, t := range study.LTR {
		if g.ID.Has(t) {
			weight := a.flows.VPH[t] + 1e-9 // an empty group still has a share
			heavy, flow = heavy+weight*a.flows.HeavyPct[t], flow+weight
		}
	}
	s.HeavyPct = heavy / flow
	if !x.parameters.EvenLanes {
		x.laneUse(g)
	}
	if g.measured() {
		s.ThroughSatVPH = s.MeasuredVPHPL.Value
		return
	}
	if x.method.heavyPCE > 0 {
		s.HeavyPCE = results.InputOf(x.parameters.HeavyVehiclePCE.Else(a.flows.HeavyPCE), x.method.heavyPCE)
	}
	s.FHeavy, s.FGrade = x.method.heavyOnGrade(s.HeavyPct, s.HeavyPCE.Value, curve.Clamp(s.GradePct.Value, steepestDownPct, steepestUpPct))
	s.ThroughSatVPH = s.BaseSatFlowVPHPL.Value * s.FWidth * s.FHeavy * s.FGrade * s.FParking * s.FBus * s.FArea * s.FLaneUse
}

// laneUse allows for unevenly used lanes: the older editions raise the flow by U, and the
// newer ones lower the saturation flow by fLU.
func (x *Intersection) laneUse(g *group) {
	if g.Lanes < 2 {
		return
	}
	u, fLU := 1.10, 0.908
	switch {
	case g.ID == study.L:
		u, fLU = 1.03, 0.971
	case g.ID == study.R:
		u, fLU = 1.13, 0.885
	case g.Lanes == 2:
		u, fLU = 1.05, 0.952
	}
	if x.method.StoppedDelay {
		g.steps.FlowFactor = u
	} else if !g.measured() {
		g.steps.FLaneUse = fLU
	}
}

// steppedWidth is fw of 2010 and 7: 0.96 under 3.0 m, 1.04 over 12.9 ft.
func steppedWidth(widthM float64) float64 {
	const rounding = 1e-6
	switch {
	case widthM < 3.0-rounding:
		return 0.96
	case widthM > 12.9*text.MetresPerFoot+rounding:
		return 1.04
	}
	return 1
}

func width1994(widthM float64) float64 { return 1 + (widthM/text.MetresPerFoot-12)/30 }

func width1985(widthM float64) float64 { return 1 + (widthM-3.6)/9 }

// separateHeavyAndGrade is fHV = 100/(100 + %HV (ET - 1)) and fg = 1 - %G/200.
func separateHeavyAndGrade(heavyPct, pce, gradePct float64) (fHV, fg float64) {
	return 100 / (100 + heavyPct*(pce-1)), 1 - gradePct/200
}

// combinedHeavyAndGrade is fHVg of HCM 7, which stands for both factors.
func combinedHeavyAndGrade(heavyPct, _, gradePct float64) (fHVg, one float64) {
	if gradePct < 0 {
		return max(leastFactor, (100-0.79*heavyPct-2.07*gradePct)/100), 1
	}
	return max(leastFactor, (100-0.78*heavyPct-0.31*gradePct*gradePct)/100), 1
}
