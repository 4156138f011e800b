package timing

import (
	"math"
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// frame is what retiming keeps of a plan: which phase follows which, the change intervals, and
// the time that is red for all. What it may move are the events: the moments at which phases
// hand over. A barrier is one event for both rings; inside it each ring has its own.
type frame struct {
	original study.Plan
	phases   []framePhase
	// fractions places each event within its second, so that greens are whole after change intervals that are not.
	fractions []float64
	timesS    []float64 // of the events in the original plan, rising from event 0
	apart     [][2]int  // phases that must not overlap
}

type framePhase struct {
	from, to  int
	laps      float64 // 1 when it ends in the next cycle
	fixedS    float64 // its change interval, and the red for all after it
	minGreenS float64
	rigid     bool // a pedestrian phase keeps its length
	ratio     float64
}

// split is the whole seconds of each event. The first is 0.
type split []int

func newFrame(j *study.Junction, plan study.Plan, analysed *results.Node) *frame {
	f := &frame{original: plan, phases: make([]framePhase, len(plan.Phases))}
	startOf := func(k int) float64 {
		return study.Wrap(plan.Phases[k].StartS.V-plan.Phases[0].StartS.V+1e-9, plan.CycleS)
	}
	// Phases that take over from the same phase start together.
	group := make([]int, len(plan.Phases))
	for k := range group {
		group[k] = k
	}
	heirs := make([][]int, len(plan.Phases))
	for k := range plan.Phases {
		heirs[k] = f.follow(j, k)
		for _, heir := range heirs[k] {
			old, joined := group[heir], group[heirs[k][0]]
			for i := range group {
				if group[i] == old {
					group[i] = joined
				}
			}
		}
	}
	var events []int
	for _, g := range group {
		if !slices.Contains(events, g) {
			events = append(events, g)
		}
	}
	slices.SortStableFunc(events, func(a, b int) int { return int(math.Round(10 * (startOf(a) - startOf(b)))) })
	for _, g := range events {
		f.timesS = append(f.timesS, startOf(g))
	}
	for k := range plan.Phases {
		p, fp := &plan.Phases[k], &f.phases[k]
		fp.from, fp.to = slices.Index(events, group[k]), slices.Index(events, group[heirs[k][0]])
		if fp.to <= fp.from {
			fp.laps = 1
		}
		fp.minGreenS, fp.rigid, fp.ratio = minGreenS(j, p), p.Movements.PedestriansOnly(), flowRatio(&plan, p, analysed)
		for other := range k {
			if q := &plan.Phases[other]; conflict(j, p, q) && study.SharedGreenS(p.Window().Whole(), q.Window().Whole(), plan.CycleS) < study.SlackS {
				f.apart = append(f.apart, [2]int{other, k})
			}
		}
	}
	f.placeFractions()
	return f
}

// follow finds the phases that take over from phase k: of those that start first after it ends, the
// ones that it holds up. It also sets the time between them that must stay.
func (f *frame) follow(j *study.Junction, k int) (heirs []int) {
	const longestClearanceS = 6
	plan := &f.original
	p := &plan.Phases[k]
	endS := p.Window().EndS
	waitS := func(q int) float64 {
		return study.Wrap(plan.Phases[q].StartS.V-endS+study.SlackS, plan.CycleS) - study.SlackS
	}
	gapS := plan.CycleS
	for q := range plan.Phases {
		gapS = min(gapS, waitS(q))
	}
	var next []int
	for q := range plan.Phases {
		if waitS(q) < gapS+study.SlackS {
			if next = append(next, q); conflict(j, p, &plan.Phases[q]) || carriesOn(p, &plan.Phases[q]) {
				heirs = append(heirs, q)
			}
		}
	}
	// A longer wait is a ring standing idle, which may become green; only its red for all stays.
	if gapS > longestClearanceS {
		gapS = plan.UnclaimedS(endS, endS+gapS)
	}
	if f.phases[k].fixedS = p.ChangeS(); gapS > study.SlackS {
		f.phases[k].fixedS += gapS
	}
	if heirs == nil {
		return next
	}
	return heirs
}

// conflict reports whether two phases must not run together: they serve crossing streets, or a
// left turn and the traffic that it would cross, or one is for pedestrians.
func conflict(j *study.Junction, p, q *study.Phase) bool {
	if _, _, crossing := j.Conflict(p.Movements, q.Movements, study.L|study.T); crossing || p.Movements.PedestriansOnly() != q.Movements.PedestriansOnly() {
		return true
	}
	for i := range j.Approaches {
		if o := j.Opposing(i); o >= 0 {
			own, other := j.Approaches[i].Heading, j.Approaches[o].Heading
			if (p.Movements[own].Has(study.Left) && q.Movements[other].Has(study.Through)) || (q.Movements[own].Has(study.Left) && p.Movements[other].Has(study.Through)) {
				return true
			}
		}
	}
	return false
}

func carriesOn(p, q *study.Phase) bool {
	return slices.ContainsFunc(study.Headings, func(h study.Heading) bool { return p.Movements[h]&q.Movements[h]&(study.T|study.R) != 0 })
}

// minGreenS is the longest of the minimum green, the walk and its clearance, and, where pedestrians
// were counted but no walk was given, the time to cross.
func minGreenS(j *study.Junction, p *study.Phase) float64 {
	if p.Movements.PedestriansOnly() {
		return max(math.Ceil(p.GreenS), p.MinGreenS.V, math.Ceil(p.WalkS.V+p.PedClearS.V))
	}
	least := max(p.MinGreenS.Or(study.DefaultMinGreenS), p.WalkS.V+p.PedClearS.V)
	if walkingS, counted := j.WalkingGreenS(p); counted && !p.WalkS.Set && !p.PedClearS.Set {
		least = max(least, walkingS)
	}
	return math.Ceil(least - 1e-9)
}

// flowRatio is the phase's largest v/s. A group that several phases serve shares its ratio by their greens.
func flowRatio(plan *study.Plan, p *study.Phase, analysed *results.Node) float64 {
	most := 0.0
	for a, g := range analysed.Groups {
		if p.Movements[a.ID]&g.ID == 0 || g.Signal.Free {
			continue
		}
		greenS := 0.0
		for k := range plan.Phases {
			if plan.Phases[k].Movements[a.ID]&g.ID != 0 {
				greenS += plan.Phases[k].GreenS
			}
		}
		most = max(most, g.Signal.FlowRatio*p.GreenS/greenS)
	}
	return most
}

func (f *frame) placeFractions() {
	f.fractions = make([]float64, len(f.timesS))
	placed := make([]bool, len(f.timesS))
	for e := range placed {
		placed[e] = true
		for _, p := range f.phases {
			if p.from == e && !placed[p.to] {
				_, f.fractions[p.to] = math.Modf(math.Round(1000*(f.fractions[e]+p.fixedS)) / 1000)
				placed[p.to] = true
			}
		}
	}
}

// greenS is the whole seconds that a split leaves a phase. A fraction over is red for all.
func (f *frame) greenS(p *framePhase, s split, cycleS int) float64 {
	return math.Floor(float64(s[p.to]-s[p.from]) + f.fractions[p.to] - f.fractions[p.from] + p.laps*float64(cycleS) - p.fixedS + 1e-6)
}

// plan gives the plan of a split; ok is false if it breaks a minimum or lets conflicting phases overlap.
func (f *frame) plan(s split, cycleS int, offsetS study.Opt) (plan study.Plan, ok bool) {
	for k := range f.phases {
		p := &f.phases[k]
		if green := f.greenS(p, s, cycleS); green < p.minGreenS || (p.rigid && green > p.minGreenS) {
			return plan, false
		}
	}
	plan = study.Plan{CycleS: float64(cycleS), OffsetS: offsetS, Phases: slices.Clone(f.original.Phases)}
	for k := range f.phases {
		p, out := &f.phases[k], &plan.Phases[k]
		startS := study.Wrap(float64(s[p.from])+f.fractions[p.from], plan.CycleS)
		out.StartS, out.GreenS = study.Some(math.Round(1000*startS)/1000), f.greenS(p, s, cycleS)
		if out.GreenS+out.ChangeS() > plan.CycleS {
			return plan, false
		}
	}
	for _, pair := range f.apart {
		if study.SharedGreenS(plan.Phases[pair[0]].Window().Whole(), plan.Phases[pair[1]].Window().Whole(), plan.CycleS) > study.SlackS {
			return plan, false
		}
	}
	return plan, true
}

// earliest places each event as early as the greens wanted allow; ok is false if they do not fit the cycle.
func (f *frame) earliest(cycleS int, wantedS func(*framePhase) float64) (s split, ok bool) {
	s = make(split, len(f.timesS))
	for e, at := range f.timesS {
		if !slices.ContainsFunc(f.phases, func(p framePhase) bool { return p.to == e }) {
			s[e] = int(at * float64(cycleS) / f.original.CycleS) // nothing hands over here: it keeps its place
		}
	}
	for range len(s) + 1 {
		moved := false
		for k := range f.phases {
			p := &f.phases[k]
			if short := int(wantedS(p) - f.greenS(p, s, cycleS)); short > 0 {
				s[p.to], moved = s[p.to]+short, true
			} else if p.rigid && short < 0 {
				s[p.from], moved = s[p.from]-short, true
			}
		}
		if !moved {
			for e := len(s) - 1; e >= 0; e-- {
				s[e] -= s[0]
			}
			return s, true
		}
	}
	return s, false
}

// webster shares a cycle in proportion to the flow ratios, above the minimum greens.
func (f *frame) webster(cycleS int) (best split, ok bool) {
	low, high := 0.0, 50*float64(cycleS)
	for round := range 16 {
		scale := (low + high) / 2
		if round == 0 {
			scale = 0
		}
		s, fits := f.earliest(cycleS, func(p *framePhase) float64 {
			if p.rigid {
				return p.minGreenS
			}
			return max(p.minGreenS, math.Floor(scale*p.ratio))
		})
		if !fits {
			high = scale
			continue
		}
		low = scale
		if _, valid := f.plan(s, cycleS, study.Opt{}); valid {
			best, ok = s, true
		}
	}
	if !ok { // the original, stretched, may still do
		best = make(split, len(f.timesS))
		for e, at := range f.timesS {
			best[e] = int(math.Round(at * float64(cycleS) / f.original.CycleS))
		}
		_, ok = f.plan(best, cycleS, study.Opt{})
	}
	return best, ok
}

// meetsLimits reports whether the original plan respects the minimum greens and the cycle limits.
func (f *frame) meetsLimits(shortestS, longestS float64) bool {
	for k := range f.phases {
		if f.original.Phases[k].GreenS < f.phases[k].minGreenS-1+study.SlackS { // the minimum was rounded up
			return false
		}
	}
	return f.original.CycleS >= shortestS && f.original.CycleS <= longestS
}

// websterCycleS is C0 = (1.5 L + 5)/(1 - Y). There is none when the critical flow ratios add up to 1.
func websterCycleS(lostS, ratioSum float64) (cycleS float64, ok bool) {
	return (1.5*lostS + 5) / (1 - ratioSum), ratioSum < 1
}
