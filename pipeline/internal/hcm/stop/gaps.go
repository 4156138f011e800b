package stop

import (
	"math"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

const (
	left, through, right = study.Left, study.Through, study.Right

	throughSatVPH = 1800
	rightSatVPH   = 1500
)

// headways are a movement's base values, by the major street's through lanes per direction.
type headways struct {
	critical, followUp [3]float64
	stages             [3][2]float64
	perGradePct        float64
}

var (
	majorLeft    = headways{critical: [3]float64{4.1, 4.1, 5.3}, followUp: [3]float64{2.2, 2.2, 3.1}}
	minorRight   = headways{critical: [3]float64{6.2, 6.9, 7.1}, followUp: [3]float64{3.3, 3.3, 3.9}, perGradePct: 0.1}
	minorThrough = headways{[3]float64{6.5, 6.5, 6.5}, [3]float64{4, 4, 4}, [3][2]float64{{5.5, 5.5}, {5.5, 5.5}, {5.5, 5.5}}, 0.2}
	minorLeft    = headways{[3]float64{7.1, 7.5, 6.4}, [3]float64{3.5, 3.5, 3.8}, [3][2]float64{{6.1, 6.1}, {6.5, 6.5}, {7.3, 6.7}}, 0.2}
)

// gapCapacities is the 2010 and 7 procedure. Each rank of movement is impeded by the queues of those above it.
func gapCapacities(j *junction) {
	var majorFree, rightFree, throughFree, firstStageFree [2]float64
	for side := range 2 {
		l, far := &j.major[side], &j.major[1-side]
		j.potential(l, left, &majorLeft, far.VPH[through]+far.yieldedRight()+j.minor[1-side].PedsPerH(), j.minor[1-side].clearOfPeds())
		majorFree[side] = l.majorLeftFree()

		m, near := &j.minor[side], l.VPH[through]
		if j.lanes > 1 {
			near /= 2
		}
		j.potential(m, right, &minorRight, near+l.halfRight()+far.PedsPerH()+m.PedsPerH(), m.clearOfPeds()*far.clearOfPeds())
		rightFree[side] = queueFree(&m.gaps[right])
	}
	bothFree := majorFree[0] * majorFree[1]
	firstStage := func(side int) float64 {
		l := &j.major[side]
		return 2*l.VPH[left] + l.VPH[through] + l.halfRight() + j.minor[side].PedsPerH()
	}
	for side := range 2 {
		m, far, across := &j.minor[side], &j.major[1-side], &j.minor[1-side]
		stages := [2]float64{firstStage(side), 2*far.VPH[left] + far.VPH[through] + far.yieldedRight() + across.PedsPerH()}
		j.potential(m, through, &minorThrough, stages[0]+stages[1], bothFree*m.clearOfPeds()*across.clearOfPeds())
		first := j.twoStages(side, through, &minorThrough, stages,
			[2]float64{majorFree[side] * m.clearOfPeds(), majorFree[1-side] * across.clearOfPeds()})
		throughFree[side] = queueFree(&m.gaps[through])
		firstStageFree[side] = queueFree(&results.GapSteps{FlowVPH: m.VPH[through], CapacityVPH: first})
	}
	for side := range 2 {
		m, near, far, across := &j.minor[side], &j.major[side], &j.major[1-side], &j.minor[1-side]
		k := [3]float64{1, 0.5, 0.4}[j.lanes-1]
		stages := [2]float64{firstStage(side), 2*far.VPH[left] + k*far.VPH[through] + 0.5*across.VPH[through] + near.PedsPerH()}
		if j.method.farRightsConflict && j.lanes == 1 {
			stages[1] += 0.5 * (far.yieldedRight() + across.yieldedRight())
		}
		impedance := bothFree
		if across.index >= 0 {
			impedance = j.method.leftImpedance(bothFree, throughFree[1-side]) * rightFree[1-side]
		}
		j.potential(m, left, &minorLeft, stages[0]+stages[1], impedance*m.clearOfPeds()*near.clearOfPeds())
		j.twoStages(side, left, &minorLeft, stages, [2]float64{
			majorFree[side] * m.clearOfPeds(),
			majorFree[1-side] * rightFree[1-side] * firstStageFree[1-side] * near.clearOfPeds(),
		})
	}
}

// potential sets a movement's headways, its potential capacity and what impedance leaves of it.
func (j *junction) potential(l *leg, t study.Turn, h *headways, conflictingVPH, impedance float64) {
	heavy := l.HeavyPct[t] / 100
	tc, tf := h.critical[j.lanes-1]+heavy+h.perGradePct*l.gradePct(), h.followUp[j.lanes-1]+0.9*heavy
	if j.lanes > 1 {
		tc, tf = tc+heavy, tf+0.1*heavy
	}
	if h == &minorLeft && j.threeLegs() {
		tc -= 0.7
	}
	tc = max(tc, tf)
	cp := curve.GapCapacityVPH(conflictingVPH, tc, tf)
	l.gaps[t] = results.GapSteps{
		FlowVPH: l.VPH[t], ConflictingVPH: conflictingVPH, CriticalS: tc, FollowUpS: tf,
		PotentialVPH: cp, Impedance: impedance, CapacityVPH: cp * impedance,
	}
}

// threeLegs reports whether the minor street has one leg only.
func (j *junction) threeLegs() bool {
	return (j.minor[0].index < 0 || j.minor[1].index < 0) && !(j.minor[0].Turns() | j.minor[1].Turns()).Has(through)
}

// twoStages raises the capacity of a movement that can wait in the median, and gives that of its first stage:
// c = a [y (y^n - 1)(cII - vL) + (y - 1) cm]/(y^(n+1) - 1), y = (cI - cm)/(cII - vL - cm), a = 1 - 0.32 exp(-1.3 √n).
func (j *junction) twoStages(side int, t study.Turn, h *headways, conflictingVPH, impedance [2]float64) (firstVPH float64) {
	steps, n := &j.minor[side].gaps[t], j.Junction.MedianStorage.V
	if n < 1 {
		return steps.CapacityVPH
	}
	var c [2]float64
	for stage := range c {
		tc := steps.CriticalS - h.critical[j.lanes-1] + h.stages[j.lanes-1][stage]
		c[stage] = impedance[stage] * curve.GapCapacityVPH(conflictingVPH[stage], tc, steps.FollowUpS)
	}
	cm, second := steps.CapacityVPH, c[1]-j.major[side].VPH[left]
	if c[0] <= cm || second <= cm+1e-6 {
		return c[0] // the median is no help
	}
	a, y := 1-0.32*math.Exp(-1.3*math.Sqrt(n)), (c[0]-cm)/(second-cm)
	if math.Abs(y-1) < 1e-6 {
		steps.CapacityVPH = a * (n*second + cm) / (n + 1)
	} else {
		steps.CapacityVPH = a * (y*(math.Pow(y, n)-1)*second + (y-1)*cm) / (math.Pow(y, n+1) - 1)
	}
	return c[0]
}

// queueFree is p0 = 1 - v/c.
func queueFree(s *results.GapSteps) float64 {
	if s.FlowVPH == 0 {
		return 1
	}
	return max(0, 1-s.FlowVPH/max(s.CapacityVPH, 1e-9))
}

// majorLeftFree is p0 of a major left. In a shared lane its queue holds the vehicles behind it:
// p0* = 1 - (1 - p0)/(1 - v2/1800 - v3/1500).
func (l *leg) majorLeftFree() float64 {
	p0 := queueFree(&l.gaps[left])
	if p0 == 1 || l.hasOwnLane(study.L) {
		return p0
	}
	spare := 1 - l.VPH[through]/throughSatVPH - 2*l.halfRight()/rightSatVPH
	return max(0, 1-(1-p0)/max(spare, 1e-9))
}

func (l *leg) hasOwnLane(turn study.Turns) bool {
	for i := range l.Rows {
		if l.Rows[i].Movements == turn {
			return true
		}
	}
	return false
}

// yieldedRight is the right-turn flow that others give way to.
func (l *leg) yieldedRight() float64 {
	if l.FreeRight() {
		return 0
	}
	return l.VPH[right]
}

// halfRight is the 0.5 v3 that a minor driver cannot tell from through traffic.
func (l *leg) halfRight() float64 {
	if l.hasOwnLane(study.R) {
		return 0
	}
	return l.yieldedRight() / 2
}

func (l *leg) gradePct() float64 {
	for i := range l.Rows {
		if l.Rows[i].GradePct.Set {
			return l.Rows[i].GradePct.V
		}
	}
	return 0
}

// clearOfPeds is the share of time that nobody blocks a lane of the leg, walking at 3.5 ft/s.
func (l *leg) clearOfPeds() float64 {
	const walkingMPS = 3.5 * 0.3048
	if l.PedsPerH() == 0 {
		return 1
	}
	return max(0, 1-l.PedsPerH()*l.WidthM()/float64(l.LanesFor(study.AllTurns))/(walkingMPS*3600))
}

// leftImpedance2010 is p' = 0.65 p - p/(p + 3) + 0.6 √p, with p = p0,1 p0,4 p0,11.
func leftImpedance2010(majorLefts, opposingThrough float64) float64 {
	p := majorLefts * opposingThrough
	return 0.65*p - p/(p+3) + 0.6*math.Sqrt(p)
}

// leftImpedance7 is p' = 1/(1/(p0,1 p0,4) + 1/p0,11 - 1).
func leftImpedance7(majorLefts, opposingThrough float64) float64 {
	return curve.Share(majorLefts*opposingThrough, majorLefts+opposingThrough-majorLefts*opposingThrough)
}
