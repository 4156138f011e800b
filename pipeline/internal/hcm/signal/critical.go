package signal

import (
	"slices"

	"corridor/pipeline/internal/study"
)

// link is a window of the cycle that a chain may use: a group's green, or a phase that carries nothing.
type link struct {
	from, steps int // positions among the phase starts
	ratio       float64
	lostS       float64
	group       *group
}

type chain struct {
	reached      bool
	ratio, lostS float64
	last         int // the link that ends it
}

func (c chain) heavier(than chain) bool {
	const tie = 1e-9
	return !than.reached || c.ratio > than.ratio+tie || (c.ratio > than.ratio-tie && c.lostS > than.lostS+tie)
}

// criticalChain finds the greens that follow one another round the cycle with the greatest
// sum of flow ratios Y, and sets Xc = Y C/(C - L). Rings, overlaps and split phases are all
// such chains. L is the chain's lost time, with pedestrian phases and time that is red for all.
func (x *Intersection) criticalChain() {
	starts, links := x.links()
	n := len(starts)
	var best chain
	path, bestPath := make([]chain, n+1), make([]chain, n+1)
	for origin := range n {
		clear(path)
		path[0].reached = true
		for at := range n {
			for k, l := range links {
				if !path[at].reached || l.from != (origin+at)%n || at+l.steps > n {
					continue
				}
				if c := (chain{true, path[at].ratio + l.ratio, path[at].lostS + l.lostS, k}); c.heavier(path[at+l.steps]) {
					path[at+l.steps] = c
				}
			}
		}
		if path[n].reached && path[n].heavier(best) {
			best, bestPath, path = path[n], path, bestPath
		}
	}
	for _, g := range x.groups {
		g.steps.ChainRatio = study.Opt{}
	}
	for at := n; best.reached && at > 0; at -= links[bestPath[at].last].steps {
		if l := links[bestPath[at].last]; l.group != nil && l.ratio > 0 {
			l.group.steps.ChainRatio = study.Some(l.group.steps.ChainRatio.V + l.ratio)
		}
	}
	cycleS := x.plan.CycleS
	lostS := best.lostS + x.plan.UnclaimedS(0, cycleS)
	known := best.reached && lostS < cycleS
	x.node.CriticalRatio, x.node.LostTimeS = study.Opt{V: best.ratio, Set: known}, study.Opt{V: lostS, Set: known}
	if x.node.CriticalVC = (study.Opt{}); known {
		x.node.CriticalVC = study.Some(best.ratio * cycleS / (cycleS - lostS))
	}
}

func (x *Intersection) links() (starts []float64, links []link) {
	cycleS := x.plan.CycleS
	starts = make([]float64, 0, len(x.plan.Phases))
	for k := range x.plan.Phases {
		starts = append(starts, study.Wrap(x.plan.Phases[k].StartS.V, cycleS))
	}
	slices.Sort(starts)
	starts = slices.CompactFunc(starts, func(a, b float64) bool { return a-b < study.SlackS && b-a < study.SlackS })
	// next is the position of the first start at or after a time, counting on through later cycles.
	next := func(s float64) int {
		for i := 0; ; i++ {
			if starts[i%len(starts)]+float64(i/len(starts))*cycleS >= s-2*study.SlackS {
				return i
			}
		}
	}
	links = make([]link, 0, 32)
	add := func(w study.Window, ratio, greenS float64, g *group) {
		w = w.Shift(study.Wrap(w.StartS, cycleS) - w.StartS)
		from := next(w.StartS)
		links = append(links, link{from % len(starts), max(1, next(w.EndS)-from), ratio, w.EndS - w.StartS - greenS, g})
	}
	var one [1]span
	for k := range x.plan.Phases {
		p, greenS := &x.plan.Phases[k], 0.0
		if !p.Movements.PedestriansOnly() {
			greenS = x.effective([]study.Window{p.Window()}, one[:])[0].greenS
		}
		add(p.Window(), 0, greenS, nil)
	}
	for _, g := range x.groups {
		for _, s := range g.spans {
			if s.greenS < cycleS {
				add(s.window, g.VC*s.greenS/cycleS, s.greenS, g)
			}
		}
	}
	return starts, links
}
