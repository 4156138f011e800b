package street

import (
	"math"
	"testing"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Vásquez Márquez (2022) publishes the followers' delays for this case; they add up to 0.551 s.
func TestFollowerDelay(t *testing.T) {
	if got := followerDelayS(22.37, 1163, 15, 0.21); math.Abs(got-0.551) > 0.001 {
		t.Errorf("dtr = %v", got)
	}
}

func segment(m *Method, row study.Segment, flowVPH float64) results.Segment {
	row.LengthM, row.Lanes = 200, 1
	s := m.Run(&Input{Segment: &row, FlowVPH: flowVPH, SpacingM: 200, EndsAt: study.Uncontrolled})
	m.Finish(&s, Through{})
	return s
}

func TestAFlowPastTheFormulaIsBoundedAndFlagged(t *testing.T) {
	s := segment(&HCM2010, study.Segment{FFSKmh: study.Some(30)}, 2000)
	if s.ProximityFactor.V != 2 || math.Abs(s.TravelSpeedKmh-15) > 1e-9 || s.Caveats[0].Kind != "proximity" {
		t.Errorf("%+v", s)
	}
}

func TestAPavementThatTakesTheWholeSpeedIsF(t *testing.T) {
	s := segment(&HCM2010, study.Segment{IRI: study.Some(11)}, 100)
	if s.LOS != results.F || s.TravelSpeedKmh <= 0 || s.Caveats[0].Kind != "impassable" {
		t.Errorf("%+v", s)
	}
}

func TestHCM7KeepsTheSpeedLimitAndCountsParking(t *testing.T) {
	row := study.Segment{SpeedLimitKmh: study.Some(35 * mph), ParkingPct: study.Some(100)}
	s := segment(&HCM7, row, 0)
	// Sfo = 25.6 + 0.47 × 35 - 0.47 - 3, and fL = 0.883 would take it under the limit.
	if math.Abs(s.BaseFFSKmh/mph-38.58) > 1e-9 || math.Abs(s.FFSKmh/mph-35) > 1e-9 {
		t.Errorf("base %v, free-flow %v mi/h", s.BaseFFSKmh/mph, s.FFSKmh/mph)
	}
	if c := limits7(42.5*mph, 0)[2] / mph; math.Abs(c-21.5) > 1e-9 {
		t.Errorf("the limit of C at 42.5 mi/h is %v", c)
	}
}
