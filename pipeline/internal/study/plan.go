package study

import (
	"cmp"
	"math"
	"slices"
)

// SlackS is how far two signal times may differ and still be the same moment.
const SlackS = 0.051

// Plan is the timing of one signal, with every start worked out.
type Plan struct {
	CycleS  float64
	OffsetS Opt // absent: not coordinated
	Phases  []Phase
}

// Plans gives the plan of each node for a period: its own rows, else those with no plan.
func (n *Network) Plans(period string) map[string]Plan {
	own, general := map[string][]Phase{}, map[string][]Phase{}
	for _, p := range n.Phases {
		switch p.Plan {
		case "":
			general[p.Node] = append(general[p.Node], p)
		case period:
			own[p.Node] = append(own[p.Node], p)
		}
	}
	plans := map[string]Plan{}
	for _, source := range []map[string][]Phase{general, own} {
		for node, rows := range source {
			plans[node] = NewPlan(rows)
		}
	}
	return plans
}

// NewPlan applies the defaults to rows: a phase starts when the one above ends, and
// the cycle ends with the last phase.
func NewPlan(rows []Phase) Plan {
	plan := Plan{Phases: slices.Clone(rows)}
	var cycle Opt
	nextS, lastS := 0.0, 0.0
	for i := range plan.Phases {
		p := &plan.Phases[i]
		p.StartS = Some(p.StartS.Or(nextS))
		nextS = p.Window().EndS
		lastS = max(lastS, nextS)
		cycle, plan.OffsetS = cycle.Else(p.CycleS), plan.OffsetS.Else(p.OffsetS)
	}
	plan.CycleS = cycle.Or(lastS)
	return plan
}

// Window is a stretch of the cycle: green until GreenEndS, then the change interval.
// It may run past the end of the cycle.
type Window struct{ StartS, GreenEndS, EndS float64 }

// GreenS is the displayed green.
func (w Window) GreenS() float64 { return w.GreenEndS - w.StartS }

// Shift moves the window later.
func (w Window) Shift(s float64) Window { return Window{w.StartS + s, w.GreenEndS + s, w.EndS + s} }

// Whole is the window with its change interval taken as green.
func (w Window) Whole() Window { return Window{w.StartS, w.EndS, w.EndS} }

// Window is the phase's stretch of the cycle.
func (p *Phase) Window() Window {
	greenEnd := p.StartS.V + p.GreenS
	return Window{p.StartS.V, greenEnd, greenEnd + p.ChangeS()}
}

// Wrap brings a time into [0, cycle).
func Wrap(s, cycleS float64) float64 { return s - cycleS*math.Floor(s/cycleS) }

// SharedGreenS is how long a and b are green together.
func SharedGreenS(a, b Window, cycleS float64) float64 {
	b = b.Shift(a.StartS + Wrap(b.StartS-a.StartS, cycleS) - b.StartS)
	return max(0, min(a.GreenEndS, b.GreenEndS)-b.StartS) + max(0, min(a.GreenEndS, b.GreenEndS-cycleS)-a.StartS)
}

// Windows gives the stretches in which a movement may go.
func (p *Plan) Windows(h Heading, t Turn) []Window {
	return p.Merged(func(phase *Phase) bool { return phase.Movements[h].Has(t) })
}

// Merged joins the windows of the chosen phases, by start. The green carries on through
// phases that overlap or are back to back, which allows for under a second of rounding.
func (p *Plan) Merged(chosen func(*Phase) bool) []Window {
	const roundingS = 0.95
	var windows []Window
	for i := range p.Phases {
		if chosen(&p.Phases[i]) {
			w := p.Phases[i].Window()
			windows = append(windows, w.Shift(Wrap(w.StartS, p.CycleS)-w.StartS))
		}
	}
	if len(windows) < 2 {
		return windows
	}
	slices.SortFunc(windows, func(a, b Window) int { return cmp.Compare(a.StartS, b.StartS) })
	merged := windows[:1]
	absorb := func(w Window) bool {
		last := &merged[len(merged)-1]
		if w.StartS > last.EndS+roundingS {
			return false
		}
		last.GreenEndS, last.EndS = max(last.GreenEndS, w.GreenEndS), max(last.EndS, w.EndS)
		return true
	}
	for _, w := range windows[1:] {
		if !absorb(w) {
			merged = append(merged, w)
		}
	}
	for len(merged) > 1 && absorb(merged[0].Shift(p.CycleS)) {
		merged = merged[1:]
	}
	if w := merged[0]; w.EndS-w.StartS >= p.CycleS-roundingS && !p.holds(w, chosen) {
		return []Window{{0, p.CycleS, p.CycleS}}
	}
	return merged
}

// holds reports whether one chosen phase spans w by itself, and so does end each cycle.
func (p *Plan) holds(w Window, chosen func(*Phase) bool) bool {
	return slices.ContainsFunc(p.Phases, func(phase Phase) bool {
		return chosen(&phase) && phase.GreenS >= w.GreenS()-SlackS
	})
}

// UnclaimedS is the time that no phase claims, which is red for all, between two moments.
func (p *Plan) UnclaimedS(fromS, toS float64) float64 {
	cuts := []float64{fromS, toS}
	for i := range p.Phases {
		w := p.Phases[i].Window()
		for _, s := range []float64{w.StartS, w.EndS} {
			if s = fromS + Wrap(s-fromS, p.CycleS); s < toS {
				cuts = append(cuts, s)
			}
		}
	}
	slices.Sort(cuts)
	sum := 0.0
	for k := 1; k < len(cuts); k++ {
		middle, claimed := (cuts[k-1]+cuts[k])/2, false
		for i := range p.Phases {
			w := p.Phases[i].Window()
			claimed = claimed || Wrap(middle-w.StartS, p.CycleS) < w.EndS-w.StartS
		}
		if !claimed {
			sum += cuts[k] - cuts[k-1]
		}
	}
	return sum
}

// Meets reports whether the phase shares green with any of the windows.
func (p *Plan) Meets(phase *Phase, windows []Window) bool {
	for _, w := range windows {
		if SharedGreenS(phase.Window(), w, p.CycleS) > SlackS {
			return true
		}
	}
	return false
}

// OpposingWindows gives the greens of the through movement that the left turn of approach i must cross.
func (j *Junction) OpposingWindows(plan *Plan, i int) []Window {
	o := j.Opposing(i)
	if o < 0 || !j.Approaches[o].Turns().Has(Through) {
		return nil
	}
	return plan.Windows(j.Approaches[o].Heading, Through)
}
