package stop

import (
	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// criticalGap is a movement's gap in seconds at major-street speeds of 48 and 88 km/h.
type criticalGap struct {
	stop, yield []float64
	onFourLanes float64
}

var (
	gapSpeedsKmh    = []float64{48, 88}
	gapMinorRight   = criticalGap{[]float64{5.5, 6.5}, []float64{5.0, 5.5}, 0}
	gapMajorLeft    = criticalGap{[]float64{5.0, 5.5}, []float64{5.0, 5.5}, 0.5}
	gapMinorThrough = criticalGap{[]float64{6.0, 7.5}, []float64{5.5, 6.5}, 0.5}
	gapMinorLeft    = criticalGap{[]float64{6.5, 8.0}, []float64{6.0, 7.0}, 0.5}
)

// reserveCapacities is the 1985 procedure. Movements that give way are in car units, also
// where they conflict with others.
func reserveCapacities(j *junction) {
	majorFree := 1.0
	for side := range 2 {
		l, far := &j.major[side], &j.major[1-side]
		j.byCriticalGap(l, left, &gapMajorLeft, far.VPH[through]+far.yieldedRight(), 1)
		majorFree *= unimpeded(&l.gaps[left])
		j.byCriticalGap(&j.minor[side], right, &gapMinorRight, l.VPH[through]/float64(j.lanes)+l.halfRight(), 1)
	}
	for side := range 2 {
		near, far := &j.major[side], &j.major[1-side]
		crossing := near.halfRight() + near.VPH[through] + near.carUnits(left) + far.yieldedRight() + far.VPH[through] + far.carUnits(left)
		j.byCriticalGap(&j.minor[side], through, &gapMinorThrough, crossing, majorFree)
	}
	for side := range 2 {
		m, across := &j.minor[side], &j.minor[1-side]
		conflicting := m.gaps[through].ConflictingVPH + across.carUnits(through) + across.carUnits(right)
		j.byCriticalGap(m, left, &gapMinorLeft, conflicting, majorFree*unimpeded(&across.gaps[through])*unimpeded(&across.gaps[right]))
	}
}

// byCriticalGap fits the manual's chart of potential capacity with a follow-up time of 0.6 tc.
func (j *junction) byCriticalGap(l *leg, t study.Turn, gap *criticalGap, conflictingVPH, impedance float64) {
	gaps := gap.stop
	if j.Junction.Control == study.Yield {
		gaps = gap.yield
	}
	tc := curve.At(j.majorSpeedKmh(), gapSpeedsKmh, gaps)
	if j.lanes > 1 {
		tc += gap.onFourLanes
	}
	cp := curve.GapCapacityVPH(conflictingVPH, tc, 0.6*tc)
	l.gaps[t] = results.GapSteps{
		FlowVPH: l.carUnits(t), ConflictingVPH: conflictingVPH, CriticalS: tc, FollowUpS: 0.6 * tc,
		PotentialVPH: cp, Impedance: impedance, CapacityVPH: cp * impedance,
	}
}

func (j *junction) majorSpeedKmh() float64 {
	fastest := 0.0
	for side := range j.major {
		for _, row := range j.major[side].Rows {
			fastest = max(fastest, row.SpeedKmh.Else(j.SpeedLimitKmh[j.major[side].index]).V)
		}
	}
	return study.Opt{V: fastest, Set: fastest > 0}.Or(study.DefaultSpeedKmh)
}

// carUnits converts mixed traffic by the grade of its approach.
func (l *leg) carUnits(t study.Turn) float64 {
	return l.VPH[t] * curve.At(l.gradePct(), []float64{-4, -2, 0, 2, 4}, []float64{0.9, 1.0, 1.1, 1.4, 1.7})
}

// unimpeded fits the manual's impedance chart: P = 1 - 0.65 x - 0.35 x², x = v/cp.
func unimpeded(s *results.GapSteps) float64 {
	x := s.FlowVPH / max(s.PotentialVPH, 1e-9)
	return max(0, 1-0.65*x-0.35*x*x)
}
