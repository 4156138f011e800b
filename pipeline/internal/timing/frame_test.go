package timing

import (
	"math"
	"testing"

	"corridor/pipeline/internal/study"
)

// The textbook example: y = 0.50, 0.10 and 0.08 with 15 s lost give 85.9 s, and greens of 55, 11 and 9 s at 90 s.
func TestWebster(t *testing.T) {
	if cycleS, ok := websterCycleS(15, 0.68); !ok || math.Abs(cycleS-85.9) > 0.05 {
		t.Errorf("cycle = %v, %v", cycleS, ok)
	}
	if _, ok := websterCycleS(15, 1); ok {
		t.Error("flow ratios that add up to 1 have no cycle")
	}
	f := &frame{timesS: []float64{0, 30, 60}, fractions: make([]float64, 3), original: study.Plan{CycleS: 90, Phases: make([]study.Phase, 3)}}
	for k, y := range []float64{0.50, 0.10, 0.08} {
		f.phases = append(f.phases, framePhase{from: k, to: (k + 1) % 3, laps: float64(k / 2), fixedS: 5, minGreenS: 1, ratio: y})
	}
	s, _ := f.webster(90)
	for k, want := range []float64{55, 11, 9} {
		if got := f.greenS(&f.phases[k], s, 90); math.Abs(got-want) > 1 { // whole seconds
			t.Errorf("green %d = %v, want %v", k, got, want)
		}
	}
}
