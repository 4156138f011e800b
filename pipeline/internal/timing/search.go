package timing

import (
	"math"
	"slices"

	"corridor/pipeline/internal/analysis"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// spillbackVehH is the delay that each vehicle queued past its room is taken to cost others.
const spillbackVehH = 0.1

// cost is what the search lowers: the delay, and a charge for spillback.
func cost(n *results.Node) float64 {
	sum := n.DelayVehH
	for _, g := range n.Groups {
		if g.StorageRatio.V > 1 {
			sum += spillbackVehH * float64(g.Lanes) * g.Queue95Veh * (1 - 1/g.StorageRatio.V)
		}
	}
	return sum
}

// setting is the timing of a system of signals on one cycle.
type setting struct {
	cycleS   int
	splits   []split
	offsetsS []int
	cost     float64
}

// searcher tries settings on its own copy of the corridor.
type searcher struct {
	signals []analysis.Signal
	frames  []*frame
	setting
}

func (s *searcher) offset(i int) study.Opt {
	if len(s.signals) == 1 { // a lone signal stays as it was, coordinated or not
		if own := s.frames[0].original.OffsetS; !own.Set {
			return own
		}
	}
	return study.Some(study.Wrap(float64(s.offsetsS[i]), float64(s.cycleS)))
}

func (s *searcher) apply(i int, offsetS study.Opt) bool {
	plan, ok := s.frames[i].plan(s.splits[i], s.cycleS, offsetS)
	if ok {
		s.signals[i].SetPlan(plan)
	}
	return ok
}

// rough gives a good setting for one cycle: each signal's best split with random arrivals, then
// the best offset between each pair of neighbours. Its cost is infinite if the cycle is too short.
func (s *searcher) rough(cycleS int) setting {
	n := len(s.signals)
	s.setting = setting{cycleS: cycleS, splits: make([]split, n), offsetsS: make([]int, n), cost: math.Inf(1)}
	for i, f := range s.frames {
		var ok bool
		if s.splits[i], ok = f.webster(cycleS); !ok {
			return s.setting
		}
	}
	alone := func(i int) study.Opt {
		if n == 1 {
			return s.offset(i)
		}
		return study.Opt{}
	}
	for i, signal := range s.signals {
		s.apply(i, alone(i))
		signal.Analyse()
	}
	for i, signal := range s.signals {
		signal.Observe()
		s.descend(i, []int{4, 1}, func() float64 {
			if !s.apply(i, alone(i)) {
				return math.Inf(1)
			}
			return cost(signal.Analyse())
		})
	}
	for i := range s.signals {
		s.apply(i, s.offset(i))
	}
	s.settle()
	for i := 1; i < n; i++ {
		s.alignAt(i, true)
	}
	s.settle()
	return s.setting
}

// settle analyses the signals down the street and back, and sets the cost.
func (s *searcher) settle() {
	order := slices.Clone(s.signals)
	slices.Reverse(order)
	for _, signal := range slices.Concat(s.signals, order[1:]) {
		signal.Observe()
		signal.Analyse()
	}
	s.cost = 0
	for _, signal := range s.signals {
		s.cost += cost(signal.Node())
	}
}

// descend moves runs of signal i's events by each step while that lowers the cost, and leaves the best applied.
func (s *searcher) descend(i int, stepsS []int, try func() float64) (improved bool) {
	events := s.splits[i]
	best := try()
	shift := func(first, last, by int) {
		for e := first; e <= last; e++ {
			events[e] += by
		}
	}
	for _, step := range stepsS {
		for moved := true; moved; {
			moved = false
			for first := 1; first < len(events); first++ {
				for last := first; last < len(events); last++ {
					for _, by := range [2]int{step, -step} {
						gained := false
						for {
							shift(first, last, by)
							c := try()
							if c >= best-1e-9 {
								shift(first, last, -by)
								break
							}
							best, gained = c, true
						}
						if gained {
							moved, improved = len(events) > 2, true
							break
						}
					}
				}
			}
		}
	}
	try()
	return improved
}

// alignAt shifts the signals from i on against those before. Only the signals on either side of that cut feel it.
func (s *searcher) alignAt(i int, wholeCycle bool) (improved bool) {
	var affected []analysis.Signal
	for k := max(0, i-2); k < min(len(s.signals), i+2); k++ {
		across := s.signals[i:]
		if k >= i {
			across = s.signals[:i]
		}
		if slices.ContainsFunc(across, s.signals[k].FedBy) {
			s.signals[k].Observe()
			affected = append(affected, s.signals[k])
		}
	}
	at := 0
	try := func(shiftS int) (sum float64) {
		for k := i; k < len(s.signals); k++ {
			s.offsetsS[k] += shiftS - at
			s.signals[k].SetOffset(s.offset(k).V)
		}
		at = shiftS
		for _, signal := range affected {
			sum += cost(signal.Analyse())
		}
		return sum
	}
	bestS, best := 0, try(0)
	consider := func(shiftS int) bool {
		c := try(shiftS)
		if c < best-1e-9 {
			bestS, best = shiftS, c
		}
		return bestS == shiftS
	}
	const samples = 10
	for k := 1; k < samples && wholeCycle; k++ {
		consider(k * s.cycleS / samples)
	}
	for _, step := range [2]int{3, 1} {
		for _, by := range [2]int{step, -step} {
			for consider(bestS + by) {
				improved = true
			}
		}
	}
	try(bestS)
	return improved || bestS != 0
}

// polish refines splits and offsets together, judging each split by its neighbours' delay too.
func (s *searcher) polish(from setting) setting {
	const mostRounds = 3
	s.setting = setting{cycleS: from.cycleS, offsetsS: slices.Clone(from.offsetsS)}
	for i := range s.signals {
		s.splits = append(s.splits, slices.Clone(from.splits[i]))
		s.apply(i, s.offset(i))
		s.signals[i].Analyse()
	}
	for round, improved := 0, len(s.signals) > 1; improved && round < mostRounds; round++ {
		s.settle()
		improved = false
		for i, signal := range s.signals {
			fed := slices.DeleteFunc(slices.Clone(s.signals), func(other analysis.Signal) bool { return !other.FedBy(signal) })
			signal.Observe()
			improved = s.descend(i, []int{2, 1}, func() float64 {
				if !s.apply(i, s.offset(i)) {
					return math.Inf(1)
				}
				sum := cost(signal.Analyse())
				for _, other := range fed {
					other.Observe()
					sum += cost(other.Analyse())
				}
				return sum
			}) || improved
			for cut := max(1, i); cut <= min(i+1, len(s.signals)-1); cut++ {
				improved = s.alignAt(cut, round == 0 && cut == i) || improved
			}
		}
	}
	s.settle()
	return s.setting
}
