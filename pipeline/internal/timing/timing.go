// Package timing finds the cycle, splits and offsets with the least delay under the study's own
// method. It starts from Webster, keeps the order of the phases and their change intervals, and
// gives the same answer every time.
package timing

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"corridor/pipeline/internal/analysis"
	"corridor/pipeline/internal/demand"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Retime gives the rows of a new plan for every signal of a scenario in one period.
func Retime(s *study.Scenario, period string, load *demand.Load) ([]study.Phase, study.Findings) {
	// The first copy of the corridor judges the candidates, and the others search.
	copies := make([]*analysis.Corridor, 1+min(runtime.GOMAXPROCS(0), 4))
	var existing results.Period
	for i := range copies {
		copies[i] = analysis.New(s)
		copies[i].SetPlans(s.Plans(period))
		existing = copies[i].Period(period, load)
	}
	shortestS, longestS := s.Parameters.CycleLimitsS()
	var rows []study.Phase
	var found study.Findings
	write := func(plan study.Plan) {
		for _, p := range plan.Phases {
			p.CycleS, p.OffsetS = study.Some(plan.CycleS), plan.OffsetS
			rows = append(rows, p)
		}
	}
	frames := map[string]*frame{}
	var unfit []string
	for _, signal := range slices.Concat(copies[0].Systems()...) {
		id := signal.Junction().ID
		frames[id] = newFrame(signal.Junction(), signal.Plan(), existing.Node(id))
		if _, fits := frames[id].webster(int(longestS)); !fits {
			unfit = append(unfit, id)
			write(signal.Plan())
		}
	}
	if unfit != nil {
		found.Add(study.Warn(study.Retiming, s.Source, text.Msg("retime.no-fit", text.Names(unfit), text.Short(longestS)), unfit...))
	}
	for k, signals := range copies[0].Systems(unfit...) {
		sys := system{judge: copies[0], signals: signals, shortestS: shortestS, longestS: longestS}
		for _, signal := range signals {
			n := existing.Node(signal.Junction().ID)
			sys.frames, sys.existingVehH = append(sys.frames, frames[n.ID]), sys.existingVehH+n.DelayVehH
			cycleS, ok := websterCycleS(n.LostTimeS.V, n.CriticalRatio.V)
			if !ok {
				cycleS = longestS
				found.Add(study.Remark(study.Retiming, s.Source, text.Msg("retime.no-webster", text.Str(n.ID), text.Num(n.CriticalRatio.V, 2)), n.ID))
			}
			sys.websterS = max(sys.websterS, cycleS)
		}
		for _, c := range copies[1:] {
			sys.searchers = append(sys.searchers, &searcher{signals: c.Systems(unfit...)[k], frames: sys.frames})
		}
		plans, problem := sys.retime()
		if problem != nil {
			problem.Source = s.Source
			found.Add(*problem)
		}
		for _, plan := range plans {
			write(plan)
		}
	}
	return rows, found
}

// system is signals that share a cycle.
type system struct {
	judge               *analysis.Corridor
	signals             []analysis.Signal
	frames              []*frame
	searchers           []*searcher
	shortestS, longestS float64
	websterS            float64
	existingVehH        float64
}

// each runs work on every item, shared among the searchers. A searcher sets every signal before
// it reads any, so the results do not depend on which one ran what.
func each[Item any](sys *system, items []Item, work func(*searcher, Item) setting) []setting {
	settings := make([]setting, len(items))
	faults := make([]string, len(sys.searchers))
	var wg sync.WaitGroup
	for w, s := range sys.searchers {
		wg.Go(func() {
			defer func() {
				if cause := recover(); cause != nil {
					faults[w] = fmt.Sprint(cause)
				}
			}()
			for i := w; i < len(items); i += len(sys.searchers) {
				settings[i] = work(s, items[i])
			}
		})
	}
	if wg.Wait(); slices.Max(faults) != "" {
		panic(slices.Max(faults)) // in the caller, where it fails one study and not the whole run
	}
	return settings
}

func cheapestFirst(a, b setting) int { return cmp.Or(cmp.Compare(a.cost, b.cost), a.cycleS-b.cycleS) }

// search tries Webster's cycle and a grid of others, closes in on the best, and polishes the
// leaders. A small system is searched more finely.
func (sys *system) search() []setting {
	low, high := int(math.Ceil(sys.shortestS)), int(sys.longestS)
	stepS, leaders := 10, 2
	if len(sys.signals) == 1 {
		stepS, leaders = 1, 1
	} else if len(sys.signals) == 2 {
		stepS, leaders = 4, 5
	}
	var tried []setting
	try := func(cycles ...int) {
		slices.Sort(cycles)
		cycles = slices.DeleteFunc(slices.Compact(cycles), func(c int) bool {
			return c < low || c > high || slices.ContainsFunc(tried, func(s setting) bool { return s.cycleS == c })
		})
		tried = append(tried, each(sys, cycles, (*searcher).rough)...)
		slices.SortFunc(tried, cheapestFirst)
	}
	grid := []int{int(math.Round(min(sys.websterS, sys.longestS))), high}
	for c := low; c < high; c += stepS {
		grid = append(grid, c)
	}
	try(grid...)
	for _, by := range []int{5, 2, 1} {
		if by < stepS {
			try(tried[0].cycleS-by, tried[0].cycleS+by)
		}
	}
	tried = slices.DeleteFunc(tried[:min(leaders, len(tried))], func(s setting) bool { return math.IsInf(s.cost, 1) })
	return each(sys, tried, (*searcher).polish)
}

// retime gives the plans, and says so when they are the existing ones.
func (sys *system) retime() (plans []study.Plan, problem *study.Finding) {
	var existing []study.Plan
	var names []string
	meetsLimits := true
	for i, f := range sys.frames {
		existing, names = append(existing, f.original), append(names, sys.signals[i].Junction().ID)
		meetsLimits = meetsLimits && f.meetsLimits(sys.shortestS, sys.longestS)
	}
	lowest, lowestVehH := math.Inf(1), 0.0
	for _, candidate := range sys.search() {
		s := &searcher{signals: sys.signals, frames: sys.frames, setting: candidate}
		trial := make([]study.Plan, len(sys.signals))
		for i := range sys.signals {
			s.apply(i, s.offset(i))
			trial[i] = s.signals[i].Plan()
		}
		sys.judge.Solve()
		sum, delayVehH := 0.0, 0.0
		for _, signal := range sys.signals {
			sum, delayVehH = sum+cost(signal.Node()), delayVehH+signal.Node().DelayVehH
		}
		if sum < lowest {
			plans, lowest, lowestVehH = trial, sum, delayVehH
		}
	}
	switch {
	case plans == nil || (meetsLimits && sys.existingVehH <= lowestVehH):
		return existing, new(study.Remark(study.Retiming, study.Source{}, text.Msg("retime.kept", text.Names(names)), names...))
	case sys.existingVehH < lowestVehH:
		return plans, new(study.Remark(study.Retiming, study.Source{}, text.Msg("retime.limits-cost", text.Names(names)), names...))
	}
	return plans, nil
}
