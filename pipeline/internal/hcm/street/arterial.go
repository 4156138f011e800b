package street

import (
	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// arterialClass is one class of the 1985 arterial tables.
type arterialClass struct {
	usualFFSKmh float64
	limitsKmh   results.Scale
	speedsKmh   []float64
	lengthsM    [][]float64 // by speed
	pacesSPerKm [][]float64
}

var (
	longM  = []float64{320, 400, 480, 640, 800, 1600}
	shortM = []float64{80, 160, 240, 320, 400}

	arterialClasses = [3]arterialClass{
		{64, results.Scale{56, 45, 35, 27, 21}, []float64{56, 64, 72}, [][]float64{longM, longM, longM}, [][]float64{
			{77.7, 74.0, 68.3, 65.3, 64.0, 64.0},
			{71.5, 68.3, 63.4, 56.7, 57.8, 55.9}, // 56.7 is out of order, but the published example uses it
			{67.4, 64.6, 61.5, 58.4, 54.7, 49.7},
		}},
		{56, results.Scale{48, 39, 29, 23, 16}, []float64{48, 56}, [][]float64{shortM[1:], shortM[1:]}, [][]float64{
			{96.3, 87.6, 83.3, 78.9}, {90.1, 83.9, 79.5, 74.6},
		}},
		{48, results.Scale{40, 31, 21, 14, 11}, []float64{40, 48, 56}, [][]float64{shortM, shortM, shortM[1:]}, [][]float64{
			{164.7, 136.7, 111.9, 102.5, 95.1}, {141.1, 111.9, 93.2, 87.0, 82.0}, {102.5, 87.0, 80.8, 75.8},
		}},
	}
)

func arterialLimits(_ float64, class int) results.Scale { return arterialClasses[class-1].limitsKmh }

// arterialRunningTime reads the running time per km from the class's table, by length and
// free-flow speed. Outside it the edge is used, but never a pace faster than free flow.
func arterialRunningTime(_ *Method, in *Input, s *results.Segment) {
	steps := &s.Steps
	known := in.FFSKmh.Else(in.BaseFFSKmh)
	steps.ArterialClass = results.InputOf(in.ArterialClass, classBySpeed(known.Else(in.SpeedLimitKmh).Or(study.DefaultSpeedKmh)))
	class := &arterialClasses[int(steps.ArterialClass.Value)-1]
	ffs := results.InputOf(known, class.usualFFSKmh)
	s.BaseFFSKmh, s.FFSKmh, steps.BaseFFSOrigin, steps.FFSOrigin = ffs.Value, ffs.Value, ffs.Origin, ffs.Origin

	lengths := class.lengthsM[0]
	s.Caveats.Bound("arterial-length", in.LengthM, lengths[0], lengths[len(lengths)-1])
	s.Caveats.Bound("arterial-speed", s.FFSKmh, class.speedsKmh[0], class.speedsKmh[len(class.speedsKmh)-1])
	paces := make([]float64, len(class.speedsKmh))
	for i := range paces {
		paces[i] = curve.At(in.LengthM, class.lengthsM[i], class.pacesSPerKm[i])
	}
	steps.PaceSPerKm = study.Some(max(3600/s.FFSKmh, curve.At(s.FFSKmh, class.speedsKmh, paces)))
	s.RunningTimeS = steps.PaceSPerKm.V * in.LengthM / 1000
}

// classBySpeed is the class whose usual free-flow speed is nearest.
func classBySpeed(kmh float64) float64 {
	switch {
	case kmh >= 60:
		return 1
	case kmh >= 52:
		return 2
	}
	return 3
}
