// Package signal analyses a signalised intersection: saturation flow, capacity, delay
// and queues per lane group (HCM 2010 and 7 ch. 18 and 31; HCM 1985 and 1994 ch. 9).
//
// In formulas C is the cycle, g the effective green, r = C - g, v a flow rate, s a
// saturation flow, c a capacity, X = v/c, N a number of lanes and P the share of
// vehicles that arrive on green.
package signal

import (
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Method is an edition's constants and procedures.
type Method struct {
	BaseSatFlowVPHPL float64
	// StoppedDelay tells that delays are time at a standstill, not control delay.
	StoppedDelay bool

	heavyPCE     float64 // 0: the edition has none
	losLimitsS   results.Scale
	groupLanes   func(*study.Approach) []laneSet
	lostTime     func(*study.Parameters) lostTime
	widthFactor  func(widthM float64) float64
	heavyOnGrade func(heavyPct, pce, gradePct float64) (fHV, fg float64)
	capacities   func(*Intersection)
	delay        func(*Intersection, *approach, *group)
	older        olderMethod
}

// olderMethod is what HCM 1985 and 1994 do differently from one another.
type olderMethod struct {
	dualLeftFactor float64
	permittedLeft  func(*Intersection, *approach, *group) float64
	progress       func(*Intersection, *group) (ofUniform, ofIncremental, m float64)
	validUpToVC    func(phf float64) float64
}

var (
	controlDelayLimitsS = results.Scale{10, 20, 35, 55, 80}
	stoppedDelayLimitsS = results.Scale{5, 15, 25, 40, 60}
)

// The editions.
var (
	HCM2010 = Method{
		BaseSatFlowVPHPL: 1900, heavyPCE: 2, losLimitsS: controlDelayLimitsS,
		groupLanes: groupByLane, lostTime: startupAndExtension, widthFactor: steppedWidth,
		heavyOnGrade: separateHeavyAndGrade, capacities: iterateCapacities, delay: controlDelay,
	}
	HCM7 = Method{
		BaseSatFlowVPHPL: 1900, losLimitsS: controlDelayLimitsS,
		groupLanes: groupByLane, lostTime: startupAndExtension, widthFactor: steppedWidth,
		heavyOnGrade: combinedHeavyAndGrade, capacities: iterateCapacities, delay: controlDelay,
	}
	HCM1994 = Method{
		BaseSatFlowVPHPL: 1900, StoppedDelay: true, heavyPCE: 2, losLimitsS: stoppedDelayLimitsS,
		groupLanes: groupByApproach, lostTime: singleLostTime, widthFactor: width1994,
		heavyOnGrade: separateHeavyAndGrade, capacities: worksheetCapacities, delay: stoppedDelay,
		older: olderMethod{
			dualLeftFactor: 0.95, permittedLeft: permittedLeft1994, progress: progression1994,
			validUpToVC: func(phf float64) float64 { return min(olderMaxVC, 1/phf) },
		},
	}
	HCM1985 = Method{
		BaseSatFlowVPHPL: 1800, StoppedDelay: true, heavyPCE: 1.5, losLimitsS: stoppedDelayLimitsS,
		groupLanes: groupByApproach, lostTime: singleLostTime, widthFactor: width1985,
		heavyOnGrade: separateHeavyAndGrade, capacities: worksheetCapacities, delay: stoppedDelay,
		older: olderMethod{
			dualLeftFactor: 0.92, permittedLeft: permittedLeft1985, progress: progression1985,
			validUpToVC: func(float64) float64 { return olderMaxVC },
		},
	}
)
