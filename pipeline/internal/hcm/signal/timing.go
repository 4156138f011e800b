package signal

import (
	"slices"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// lostTime turns displayed green into effective green.
type lostTime struct {
	startS, extendS           float64
	startup, extension, whole results.Input
}

// startupAndExtension is g = G - l1 + e (2010, 7).
func startupAndExtension(p *study.Parameters) lostTime {
	l1, e := results.InputOf(p.StartupLostS, 2), results.InputOf(p.GreenExtensionS, 2)
	return lostTime{startS: l1.Value, extendS: e.Value, startup: l1, extension: e}
}

// singleLostTime is g = G + Y + Rc - tL (1985, 1994).
func singleLostTime(p *study.Parameters) lostTime {
	const wholeChangeS = 1e3
	tL := results.InputOf(p.LostTimeS, 3)
	return lostTime{startS: tL.Value, extendS: wholeChangeS, whole: tL}
}

// extensionAfter is e, which cannot outlast the change interval.
func (l *lostTime) extensionAfter(w study.Window) float64 { return min(l.extendS, w.EndS-w.GreenEndS) }

// span is an effective green, and the window of the plan that it comes from.
type span struct {
	startS, greenS float64
	window         study.Window
	leads          bool // a protected left that comes before the permitted one
}

const leastGreenS = 0.5

func (x *Intersection) effective(windows []study.Window, spans []span) []span {
	spans = spans[:0]
	for _, w := range windows {
		s := span{startS: w.StartS, greenS: x.plan.CycleS, window: w}
		if w.GreenS() < x.plan.CycleS {
			s.startS += x.lost.startS
			s.greenS = max(leastGreenS, w.GreenS()-x.lost.startS+x.lost.extensionAfter(w))
		}
		spans = append(spans, s)
	}
	return spans
}

func totalGreenS(spans []span) float64 {
	sum := 0.0
	for i := range spans {
		sum += spans[i].greenS
	}
	return sum
}

// gapWindow is the part of the cycle in which a left turn waits for gaps. Read from the
// plan, it gives every row of the manual's table of leading and lagging sequences.
type gapWindow struct {
	span                          // gp; its window is Gp
	opposing       []study.Window // the greens of the opposing through movement
	opposingStartS float64
	startLossS     float64 // l1p
	extensionS     float64 // ep
	barred         bool    // only through vehicles may go: a left turner blocks a shared lane
}

// SetPlan gives the timing.
func (x *Intersection) SetPlan(plan study.Plan) {
	x.plan = plan
	for i := range x.approaches {
		a := &x.approaches[i]
		a.caveats, a.walkS, a.overlap = a.caveats[:0], study.Opt{}, 0
		through := plan.Windows(a.Heading, study.Through)
		a.greens[study.Through] = x.effective(through, a.greens[study.Through])
		a.greens[study.Right] = x.effective(plan.Windows(a.Heading, study.Right), a.greens[study.Right])
		x.timeLeft(a, x.junction.OpposingWindows(&x.plan, i), through)
		if right := totalGreenS(a.greens[study.Right]); a.turns.Has(study.Through) {
			a.overlap = curve.Clamp(1-curve.Share(totalGreenS(a.greens[study.Through]), right), 0, 1)
		}
		for k := range a.groups {
			g := &a.groups[k]
			g.phase = x.phaseOf(a, g.mainTurn())
			if p := g.phase; p != nil && (p.WalkS.Set || p.PedClearS.Set) {
				a.walkS = study.Some(p.WalkS.V + p.PedClearS.V)
			}
		}
	}
}

// phaseOf is the longest phase of a turn; for a left turn, a protected one if there is any.
func (x *Intersection) phaseOf(a *approach, t study.Turn) *study.Phase {
	var best *study.Phase
	bestScore := 0.0
	for k := range x.plan.Phases {
		p := &x.plan.Phases[k]
		if !p.Movements[a.Heading].Has(t) {
			continue
		}
		score := p.GreenS
		if t == study.Left && !x.plan.Meets(p, a.gap.opposing) {
			score += x.plan.CycleS
		}
		if score > bestScore {
			best, bestScore = p, score
		}
	}
	return best
}

// timeLeft splits the left turn's green: protected in phases that share no green with the
// opposing through movement, permitted in the others.
func (x *Intersection) timeLeft(a *approach, opposing, through []study.Window) {
	plan := &x.plan
	lefts := func(permitted bool) []study.Window {
		return plan.Merged(func(p *study.Phase) bool {
			return p.Movements[a.Heading].Has(study.Left) && plan.Meets(p, opposing) == permitted
		})
	}
	protected, permitted := lefts(false), lefts(true)
	a.greens[study.Left] = x.effective(protected, a.greens[study.Left])
	a.leftIsOnly = len(opposing) == 0
	a.gap = gapWindow{opposing: opposing}

	common, own, other := longestCommon(permitted, opposing, plan.CycleS)
	if common.GreenS() <= 0 {
		x.barLeft(a, protected, through)
		return
	}
	if idleS := x.unopposedS(permitted, protected, common); idleS > 5 {
		a.caveats.Add("unopposed-left", idleS, 0)
	}
	if _, spanning, _ := longestCommon(through, []study.Window{common}, plan.CycleS); spanning.GreenS() > 0 && a.turns.Has(study.Through) {
		own = alignTo(spanning, common, plan.CycleS)
	}
	gap := &a.gap
	gap.window, gap.opposingStartS = common, other.StartS
	gap.startLossS, gap.extensionS = x.lost.startS, x.lost.extensionAfter(common)
	for k := range a.greens[study.Left] {
		s := &a.greens[study.Left][k]
		beforeS := study.Wrap(common.StartS-s.window.GreenEndS+study.SlackS, plan.CycleS) - study.SlackS
		afterS := study.Wrap(s.window.StartS-common.GreenEndS+study.SlackS, plan.CycleS) - study.SlackS
		if s.leads = beforeS <= afterS; s.leads {
			redS := own.StartS - (common.StartS - beforeS)
			gap.startLossS = curve.Clamp(redS+x.lost.startS-x.lost.extensionAfter(s.window), 0, gap.startLossS)
		} else {
			gap.extensionS = curve.Clamp(common.GreenEndS+afterS-own.GreenEndS, 0, gap.extensionS)
		}
	}
	gap.startS = common.StartS + gap.startLossS
	room := plan.CycleS - totalGreenS(a.greens[study.Left])
	gap.greenS = curve.Clamp(common.GreenS()-gap.startLossS+gap.extensionS, leastGreenS, room)
}

// unopposedS is the permitted green that is left out of the analysis.
func (x *Intersection) unopposedS(permitted, protected []study.Window, used study.Window) float64 {
	idleS := -used.GreenS()
	for _, w := range permitted {
		idleS += w.GreenS()
		for _, p := range protected {
			idleS -= study.SharedGreenS(w, p.Whole(), x.plan.CycleS)
		}
	}
	return idleS
}

// barLeft finds the through green in which a protected-only left turn may not go.
func (x *Intersection) barLeft(a *approach, protected, through []study.Window) {
	if len(protected) == 0 || !a.turns.Has(study.Through) ||
		!slices.ContainsFunc(a.groups, func(g group) bool { return g.ID.Has(study.Left) && g.ID.Shared() }) {
		return
	}
	var reds []study.Window
	for k, w := range protected {
		nextS := protected[0].StartS + x.plan.CycleS
		if k+1 < len(protected) {
			nextS = protected[k+1].StartS
		}
		reds = append(reds, study.Window{StartS: w.EndS, GreenEndS: nextS, EndS: nextS})
	}
	if w, _, _ := longestCommon(through, reds, x.plan.CycleS); w.GreenS() > 1 {
		a.gap.span, a.gap.barred = x.effective([]study.Window{w}, nil)[0], true
		a.gap.startLossS = x.lost.startS
		a.caveats.Add("barred-left", w.GreenS(), 0)
	}
}

// longestCommon is the longest green that a window of as shares with one of bs, and
// those two windows, all on one clock. Its change interval is that of the first to end.
func longestCommon(as, bs []study.Window, cycleS float64) (common, a, b study.Window) {
	for _, wa := range as {
		for _, wb := range bs {
			if wa.GreenS() >= cycleS {
				wa = wa.Shift(wb.StartS - wa.StartS)
			} else if wb.GreenS() >= cycleS {
				wb = wb.Shift(wa.StartS - wb.StartS)
			}
			wb = wb.Shift(wa.StartS + study.Wrap(wb.StartS-wa.StartS, cycleS) - wb.StartS)
			for _, shifted := range [2]study.Window{wb, wb.Shift(-cycleS)} {
				w := wa
				if shifted.GreenEndS < wa.GreenEndS-study.SlackS {
					w = shifted
				}
				if w.StartS = max(wa.StartS, shifted.StartS); w.GreenS() > common.GreenS() {
					common, a, b = w, wa, shifted
				}
			}
		}
	}
	return common, a, b
}

// alignTo moves w by whole cycles so that it holds the start of inner.
func alignTo(w, inner study.Window, cycleS float64) study.Window {
	return w.Shift(inner.StartS + study.SlackS - study.Wrap(inner.StartS+study.SlackS-w.StartS, cycleS) - w.StartS)
}

// yields reports whether the group's left turns wait for gaps during part of its green.
func (a *approach) yields(g *group) bool {
	if !g.ID.Has(study.Left) || a.gap.greenS == 0 {
		return false
	}
	return (g.ID == study.L && !a.gap.barred) || (g.ID.Shared() && a.flows.VPH[study.Left] > 0)
}

// prepare sets the group's green and the share of its vehicles that arrive in it.
func (x *Intersection) prepare(a *approach, g *group) {
	cycleS, s := x.plan.CycleS, &g.steps
	g.spans = g.spans[:0]
	switch {
	case g.free:
		g.spans = append(g.spans, span{greenS: cycleS})
	case a.yields(g):
		g.spans = append(append(g.spans, a.greens[study.Left]...), a.gap.span)
	case g.ID == study.L|study.R && a.flows.VPH[study.Left] == 0:
		g.spans = append(g.spans, a.greens[study.Right]...)
	default:
		g.spans = append(g.spans, a.greens[g.mainTurn()]...)
	}
	if len(g.spans) == 0 && g.ID.Has(study.Right) {
		g.spans = append(g.spans, a.greens[study.Right]...)
	}
	s.GreenS = min(cycleS, totalGreenS(g.spans))
	s.Permitted, s.FLeftPed, s.FRightPed = nil, 1, 1

	ratio := s.GreenS / cycleS
	p := ratio
	switch {
	case ratio == 0 || ratio == 1:
		g.arrivalAt = 3
	case s.ArrivalType.Origin == results.Given || a.platoons == nil:
		if s.ArrivalType.Origin != results.Given {
			s.ArrivalType = results.Input{Value: 3, Origin: results.Defaulted}
		}
		g.arrivalAt = s.ArrivalType.Value
		p = min(1, g.arrivalAt/3*ratio) // Rp is a third of the arrival type
	default:
		p = a.platoons.onGreen(g.mainTurn(), g.spans)
		g.arrivalAt = curve.Clamp(3*p/ratio, 1, 6)
		s.ArrivalType = results.Input{Value: g.arrivalAt, Origin: results.Computed}
	}
	g.ArriveOnGreen = study.Some(p)
}
