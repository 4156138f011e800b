// Package street gives the running time, travel speed and level of service of segments and
// of the corridor (HCM 2010 ch. 16, 17 and 30; HCM 7; the arterials of HCM 1985 ch. 11).
package street

import (
	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/hcm/pavement"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Method is an edition's procedures.
type Method struct {
	run func(*Method, *Input, *results.Segment)
	// limitsKmh are the speeds of levels A to E.
	limitsKmh func(baseFFSKmh float64, class int) results.Scale
	grade     func(results.Scale, float64) results.LOS

	failsOverCapacity bool
	parkingMph        float64 // off the base free-flow speed, with parking all along
	keepsSpeedLimit   bool    // close signals do not take the free-flow speed below the limit
}

// The editions. HCM 1994 studies use HCM1985.
var (
	HCM2010 = Method{run: runningTime, limitsKmh: limits2010, grade: results.Scale.Above, failsOverCapacity: true}
	HCM7    = Method{run: runningTime, limitsKmh: limits7, grade: results.Scale.Above, failsOverCapacity: true, parkingMph: 3, keepsSpeedLimit: true}
	HCM1985 = Method{run: arterialRunningTime, limitsKmh: arterialLimits, grade: results.Scale.AtLeast}
)

// Input is a segment and what the corridor tells about it.
type Input struct {
	*study.Segment
	FlowVPH  float64
	SpacingM float64 // between the signals that bracket it, else its length
	OneWay   bool
	EndsAt   study.Control // the control that its through movement meets
	YieldVC  float64
}

// Run gives the free-flow speed and the running time, which do not depend on the signals' timing.
func (m *Method) Run(in *Input) results.Segment {
	s := results.Segment{
		ID: in.ID, Source: in.Source, From: in.From, To: in.To, Direction: in.Direction, Approach: in.Arrival(),
		Control: in.EndsAt, LengthM: in.LengthM, Lanes: in.Lanes, FlowVPH: in.FlowVPH,
	}
	s.Steps.OtherDelayS = results.InputOf(in.OtherDelayS, 0)
	m.run(m, in, &s)
	s.RunningTimeS += s.Steps.OtherDelayS.Value
	s.LOSLimitsKmh = m.limitsKmh(s.BaseFFSKmh, int(s.Steps.ArterialClass.Value))
	if in.Rough() {
		roughness(in, &s)
	}
	return s
}

func roughness(in *Input, s *results.Segment) {
	steps := &s.Steps
	steps.IRI = results.InputOf(in.IRI, pavement.SmoothIRI)
	iri := steps.IRI.Value
	if in.SpeedBumps.V > 0 {
		steps.SpeedBumps, steps.BumpHeightM = results.InputOf(in.SpeedBumps, 0), results.InputOf(in.BumpHeightM, study.DefaultBumpHeightM)
		iri = pavement.WithBumps(iri, in.SpeedBumps.V, steps.BumpHeightM.Value, in.LengthM)
	}
	steps.EffectiveIRI = study.Some(iri)
	steps.SpeedLossKmh = study.Some(pavement.SpeedLossKmh(iri, pavement.StandardWidthM, &s.Caveats))
	if in.FFSKmh.Set {
		s.Caveats.Add("pavement-twice", in.FFSKmh.V, 0)
	}
}

// Through is what the through movement meets at the end of a segment.
type Through struct {
	DelayS       float64 // total, not stopped
	Origin       results.Origin
	VC, StopRate study.Opt
}

// Finish adds the delay at the end node, and grades the segment.
func (m *Method) Finish(s *results.Segment, through Through) {
	s.ThroughDelayS, s.ThroughVC, s.Steps.ThroughDelayOrigin = through.DelayS, through.VC, through.Origin
	s.TravelTimeS = s.RunningTimeS + through.DelayS
	s.TravelSpeedKmh = 3.6 * s.LengthM / s.TravelTimeS
	s.Failed = m.failsOverCapacity && through.VC.V > 1
	if loss := s.Steps.SpeedLossKmh.V; loss > 0 {
		slowest := pavement.LeastFactor * s.TravelSpeedKmh
		if s.TravelSpeedKmh-loss < slowest {
			s.Caveats.Add("impassable", loss, s.TravelSpeedKmh)
			s.Failed = true
		}
		s.TravelSpeedKmh = max(slowest, s.TravelSpeedKmh-loss)
		s.PavementDelayS = 3.6*s.LengthM/s.TravelSpeedKmh - s.TravelTimeS
		s.TravelTimeS += s.PavementDelayS
	}
	s.PctOfBaseFFS = 100 * s.TravelSpeedKmh / s.BaseFFSKmh
	s.CongestionIndex = s.FFSKmh / s.TravelSpeedKmh
	s.StopsPerKm = study.Opt{V: through.StopRate.V * 1000 / s.LengthM, Set: through.StopRate.Set}
	if s.LOS = m.grade(s.LOSLimitsKmh, s.TravelSpeedKmh); s.Failed {
		s.LOS = results.F
	}
}

// Direction joins segments: each speed is ΣL/Σ(L/S). With mixed arterial classes, the longest sets the scale.
func (m *Method) Direction(id study.Heading, segments []*results.Segment) results.Direction {
	d := results.Direction{ID: id, StopsPerKm: study.Some(0)}
	baseS, worst, class := 0.0, segments[0], 0
	var classM [4]float64
	for _, s := range segments {
		d.LengthM, d.TravelTimeS, baseS = d.LengthM+s.LengthM, d.TravelTimeS+s.TravelTimeS, baseS+3.6*s.LengthM/s.BaseFFSKmh
		d.StopsPerKm = study.Opt{V: d.StopsPerKm.V + s.StopsPerKm.V*s.LengthM, Set: d.StopsPerKm.Set && s.StopsPerKm.Set}
		d.Failed = d.Failed || s.Failed
		if s.LOS > worst.LOS || (s.LOS == worst.LOS && s.PctOfBaseFFS < worst.PctOfBaseFFS) {
			worst = s
		}
		own := int(s.Steps.ArterialClass.Value)
		if classM[own] += s.LengthM; classM[own] > classM[class] {
			class = own
		}
	}
	d.TravelSpeedKmh, d.BaseFFSKmh = 3.6*d.LengthM/d.TravelTimeS, 3.6*d.LengthM/baseS
	d.PctOfBaseFFS, d.WorstSegment = 100*d.TravelSpeedKmh/d.BaseFFSKmh, worst.ID
	d.StopsPerKm.V /= d.LengthM
	d.LOSLimitsKmh = m.limitsKmh(d.BaseFFSKmh, class)
	if d.LOS = m.grade(d.LOSLimitsKmh, d.TravelSpeedKmh); d.Failed {
		d.LOS = results.F
	}
	return d
}

// limits2010 are 85, 67, 50, 40 and 30% of the base free-flow speed.
func limits2010(baseFFSKmh float64, _ int) results.Scale {
	return results.Scale{0.85 * baseFFSKmh, 0.67 * baseFFSKmh, 0.50 * baseFFSKmh, 0.40 * baseFFSKmh, 0.30 * baseFFSKmh}
}

var (
	baseSpeeds7Mph = []float64{25, 30, 35, 40, 45, 50, 55}
	limits7Mph     = [5][]float64{
		{20, 24, 28, 32, 36, 40, 44}, {17, 20, 23, 27, 30, 34, 37}, {13, 15, 18, 20, 23, 25, 28},
		{10, 12, 14, 16, 18, 20, 22}, {8, 9, 11, 12, 14, 15, 17},
	}
)

// limits7 interpolates the HCM 7 table. Beyond it, the edge column is scaled with the base speed:
// held fixed, it would deny level A to an empty slow street.
func limits7(baseFFSKmh float64, _ int) (limits results.Scale) {
	mph := baseFFSKmh / text.KmPerMile
	for i, row := range limits7Mph {
		limits[i] = curve.At(mph, baseSpeeds7Mph, row) * baseFFSKmh / curve.Clamp(mph, 25, 55)
	}
	return limits
}
