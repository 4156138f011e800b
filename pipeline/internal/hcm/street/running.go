package street

import (
	"math"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

const (
	mph           = text.KmPerMile
	foot          = text.MetresPerFoot
	slowestFFSKmh = 10
)

// runningTime is tR = (6 - l1) fx/(0.0025 L) + 3600 L fv/(5280 Sf) + access delay, with L in ft
// and Sf in mi/h, and fv = 2/(1 + (1 - v/(52.8 N Sf))^0.21).
func runningTime(m *Method, in *Input, s *results.Segment) {
	steps := &s.Steps
	m.freeFlow(in, s)
	mostVPH := 52.8 * float64(in.Lanes) * s.FFSKmh / mph
	s.ProximityFactor = study.Some(2 / (1 + math.Pow(max(0, 1-s.Caveats.Bound("proximity", in.FlowVPH, 0, mostVPH)/mostVPH), 0.21)))

	l1, fx := 2.5, 1.0
	switch in.EndsAt {
	case study.Signal:
		l1 = 2
	case study.Uncontrolled:
		fx = 0
	case study.Yield, study.Roundabout:
		fx = min(1, in.YieldVC)
	}
	if fx > 0 {
		steps.StartupLostS = results.InputOf(in.StartupLostS, l1)
	}
	steps.ControlFactor = study.Some(fx)
	steps.StartupS = study.Some((6 - steps.StartupLostS.Value) * fx / (0.0025 * in.LengthM / foot))
	steps.CruiseS = study.Some(3.6 * in.LengthM / s.FFSKmh * s.ProximityFactor.V)

	if s.AccessDelayS, steps.AccessDelayOrigin = in.AccessDelayS, results.Given; !in.AccessDelayS.Set {
		s.AccessDelayS, steps.AccessDelayOrigin = study.Some(accessDelayS(in, s)), results.Computed
	}
	s.RunningTimeS = steps.StartupS.V + steps.CruiseS.V + s.AccessDelayS.V
}

// freeFlow is Sf = Sfo fL, with fL = 1.02 - 4.7 (Sfo - 19.5)/max(signal spacing, 400 ft), at most 1.
func (m *Method) freeFlow(in *Input, s *results.Segment) {
	steps := &s.Steps
	if s.BaseFFSKmh, steps.BaseFFSOrigin = in.BaseFFSKmh.V, results.Given; !in.BaseFFSKmh.Set {
		s.BaseFFSKmh, steps.BaseFFSOrigin = m.baseFreeFlowKmh(in, s), results.Computed
	}
	steps.SignalSpacingM = results.Input{Value: in.SpacingM, Origin: results.Computed}
	if in.SignalSpacingM.Set {
		steps.SignalSpacingM = results.InputOf(in.SignalSpacingM, 0)
	}
	s.Caveats.Bound("spacing", steps.SignalSpacingM.Value, 400*foot, 2*5280*foot)
	if in.FFSKmh.Set {
		s.FFSKmh, steps.FFSOrigin = in.FFSKmh.V, results.Measured
		return
	}
	fl := min(1, 1.02-4.7*(s.BaseFFSKmh/mph-19.5)/max(steps.SignalSpacingM.Value/foot, 400))
	s.FFSKmh, steps.FFSOrigin = s.BaseFFSKmh*max(fl, 0.3), results.Computed
	if m.keepsSpeedLimit {
		steps.SpeedLimitKmh = results.InputOf(in.SpeedLimitKmh, study.DefaultSpeedKmh)
		s.FFSKmh = max(s.FFSKmh, min(steps.SpeedLimitKmh.Value, s.BaseFFSKmh))
	}
	steps.SpacingFactor = study.Some(s.FFSKmh / s.BaseFFSKmh)
}

// baseFreeFlowKmh is Sfo = 25.6 + 0.47 limit + fCS + fA, in mi/h, with fCS = 1.5 pm - 0.47 pc - 3.7 pm pc
// and fA = -0.078 Da/N, Da being the access points per mile.
func (m *Method) baseFreeFlowKmh(in *Input, s *results.Segment) float64 {
	steps := &s.Steps
	steps.SpeedLimitKmh = results.InputOf(in.SpeedLimitKmh, study.DefaultSpeedKmh)
	steps.MedianPct, steps.CurbPct = results.InputOf(in.MedianPct, 0), results.InputOf(in.CurbPct, study.DefaultCurbPct)
	steps.AccessRight, steps.AccessOpposite = results.InputOf(in.AccessRight, 0), results.InputOf(in.AccessOpposite, 0)
	s.Caveats.Bound("speed-limit", steps.SpeedLimitKmh.Value, 40, 90)

	pm, pc := steps.MedianPct.Value/100, steps.CurbPct.Value/100
	fcs, fa := 1.5*pm-0.47*pc-3.7*pm*pc, 0.0
	if m.parkingMph > 0 {
		steps.ParkingPct = results.InputOf(in.ParkingPct, 0)
		fcs -= m.parkingMph * steps.ParkingPct.Value / 100
	}
	if points := in.AccessRight.V + in.AccessOpposite.V; points > 0 {
		steps.UpstreamWidthM = results.InputOf(in.UpstreamWidthM, min(study.DefaultUpstreamWidthM, in.LengthM/2))
		fa = -0.078 * 5280 * points / ((in.LengthM - steps.UpstreamWidthM.Value) / foot) / float64(in.Lanes)
	}
	steps.CrossSectionKmh, steps.AccessKmh = study.Some(fcs*mph), study.Some(fa*mph)
	return s.Caveats.Bound("free-flow", (25.6+fcs+fa)*mph+0.47*steps.SpeedLimitKmh.Value, slowestFFSKmh, math.MaxFloat64)
}

var (
	accessFlowsVPHPL = []float64{0, 200, 300, 400, 500, 600, 700}
	// Seconds per access point with 10% turning each way, by lanes.
	accessDelaysS = [3][]float64{
		{0, 0.04, 0.08, 0.12, 0.18, 0.27, 0.39}, {0, 0.04, 0.08, 0.15, 0.25, 0.41, 0.72}, {0, 0.05, 0.09, 0.15, 0.15, 0.15, 0.15},
	}
)

// accessDelayS is the delay from turns into driveways and side streets: by the manual's table
// or, where turn shares are given, by its model of slowing behind a turning vehicle.
func accessDelayS(in *Input, s *results.Segment) float64 {
	steps := &s.Steps
	steps.AccessRight, steps.AccessOpposite = results.InputOf(in.AccessRight, 0), results.InputOf(in.AccessOpposite, 0)
	near, far := in.AccessRight.V, in.AccessOpposite.V*(1-in.MedianPct.V/100)
	bays := 1 - in.AccessTurnBays.V/2
	n := float64(in.Lanes)
	tabulated := func(points float64) float64 {
		if points == 0 {
			return 0
		}
		return points * curve.At(s.Caveats.Bound("access-flow", in.FlowVPH/n, 0, 700), accessFlowsVPHPL, accessDelaysS[min(in.Lanes, 3)-1])
	}
	if !in.AccessRightTurnPct.Set && !in.AccessLeftTurnPct.Set {
		return bays * tabulated(near+far)
	}
	steps.AccessRightTurnPct, steps.AccessLeftTurnPct = results.InputOf(in.AccessRightTurnPct, 0), results.InputOf(in.AccessLeftTurnPct, 0)
	prt, plt := in.AccessRightTurnPct.V/100, in.AccessLeftTurnPct.V/100
	perPoint := func(share float64) float64 {
		const turningFPS = 20
		return 0.67 * followerDelayS(s.FFSKmh/mph, in.FlowVPH/n, turningFPS, min(1, share*n)) * share / max(0.05, 1-plt-prt)
	}
	if in.OneWay {
		return bays * (near*perPoint(prt) + far*perPoint(plt))
	}
	return bays * (near*perPoint(prt) + tabulated(far*plt/0.10)/2)
}

// followerDelayS is dtr, the delay of the through vehicles behind one that slows to turn
// (HCM 2010 ch. 30). Headways are at least Δ = 1.5 s, and exponential beyond that.
func followerDelayS(speedMph, laneVPH, turningFPS, turnShare float64) float64 {
	const delta, braking, speeding, mostVPH = 1.5, 6.7, 3.5, 2300
	u := 1.47 * speedMph
	if laneVPH < 1 || u <= turningFPS {
		return 0
	}
	lambda := 1 / (3600/min(laneVPH, mostVPH) - delta)
	within := func(h float64) float64 { return -math.Expm1(-lambda * (h - delta)) }
	meanBelow := func(h float64) float64 { return 1/lambda + (delta-h*(1-within(h)))/within(h) }

	h := max(delta+1e-6, (u-turningFPS)/braking+0.6+25/u)
	um := max(turningFPS, u-braking*(h-meanBelow(h)))
	d := (u - um) * (u - um) / (2 * u) * (1/braking + 1/speeding)
	sum, reached := 0.0, 1.0
	for {
		reached *= (1 - turnShare) * within(h)
		sum += d * reached
		if d < 0.1 {
			return sum
		}
		h = d + delta
		if d -= meanBelow(h) - delta; d < 0.1 {
			return sum
		}
	}
}
