// Package curve holds the arithmetic that several procedures of the manual share.
package curve

import "math"

// PeriodH is the analysis period T, in hours.
const PeriodH = 0.25

// TotalPerStopped converts the stopped delay of the older editions to total delay.
const TotalPerStopped = 1.3

// At interpolates a table whose xs rise. Outside the table it gives the edge.
func At(x float64, xs, ys []float64) float64 {
	if x <= xs[0] {
		return ys[0]
	}
	for i := 1; i < len(ys); i++ {
		if x <= xs[i] {
			return ys[i-1] + (ys[i]-ys[i-1])*(x-xs[i-1])/(xs[i]-xs[i-1])
		}
	}
	return ys[len(ys)-1]
}

// Clamp keeps v within [low, high]; low wins if they cross.
func Clamp(v, low, high float64) float64 { return max(low, min(v, high)) }

// Share is part/whole, or 0 of nothing.
func Share(part, whole float64) float64 {
	if whole <= 0 {
		return 0
	}
	return part / whole
}

// GapCapacityVPH is the flow that can cross a random stream of v veh/h, with critical
// headway tc and follow-up headway tf: v exp(-v tc/3600) / (1 - exp(-v tf/3600)).
func GapCapacityVPH(v, tc, tf float64) float64 {
	if v < 1e-6 {
		return 3600 / tf
	}
	return v * math.Exp(-v*tc/3600) / -math.Expm1(-v*tf/3600)
}

// Overflow is 900 T [(x - 1) + √((x - 1)² + m x/(c T))], the form of every
// incremental delay and overflow queue in the 2010 manual.
func Overflow(x, capacityVPH, m float64) float64 {
	return 900 * PeriodH * (x - 1 + math.Sqrt((x-1)*(x-1)+m*x/(capacityVPH*PeriodH)))
}

// InitialQueue is what a queue left from the previous period does to this one.
type InitialQueue struct {
	LastsH      float64 // t, the part of the period with unmet demand
	DelayS      float64 // d3
	QueueVeh    float64 // Q3, for all lanes
	LeftoverVeh float64 // Qe, the next period's initial queue
}

// Carry works off an initial queue qb at flow v and capacity c (HCM 2010 ch. 18):
// d3 = 3600/(v T) [t (Qb + Qe - Qeo)/2 + (Qe² - Qeo² - Qb²)/(2 c)].
func Carry(qb, v, c float64) InitialQueue {
	t, qeo := PeriodH, PeriodH*(v-c)
	if v < c {
		t, qeo = min(PeriodH, qb/(c-v)), 0
	}
	qe := max(0, qb+t*(v-c))
	if qb == 0 {
		return InitialQueue{LeftoverVeh: qe}
	}
	area := t * (qb + qe - qeo) / 2
	return InitialQueue{
		LastsH:      t,
		DelayS:      max(0, 3600*Share(area+(qe*qe-qeo*qeo-qb*qb)/(2*c), v*PeriodH)),
		QueueVeh:    area / PeriodH,
		LeftoverVeh: qe,
	}
}
