package report

import (
	"math"
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/text"
)

// worstPeriod is the one with the worst level and, among those, the most delay.
func worstPeriod(s *results.Scenario) int {
	worst := 0
	for i := range s.Periods {
		p, w := &s.Periods[i], &s.Periods[worst]
		if p.HeadlineLOS() > w.HeadlineLOS() || (p.HeadlineLOS() == w.HeadlineLOS() && p.DelayVehH.V > w.DelayVehH.V) {
			worst = i
		}
	}
	return worst
}

func analysed(p *results.Period) []*results.Node {
	return slices.DeleteFunc(pointers(p.Nodes), func(n *results.Node) bool { return !n.Analysed() })
}

// failsOutright reports whether a signal's level is F for a lane group's overload, and not for its delay.
func failsOutright(n *results.Node) bool {
	return n.LOS == results.F && n.LOSLimitsS.AtMost(n.DelayS.V) != results.F
}

const jamS = 3600

// jammed reports whether a lane group waits over an hour. Its delay then only means that traffic cannot
// get through, and the summary gives no figure that rests on it.
func jammed(nodes ...*results.Node) bool {
	return slices.ContainsFunc(groupRows(nodes...), func(g groupRow) bool { return g.FlowVPH > 0 && g.DelayS > jamS })
}

func levelArg(l results.LOS) text.Arg { return text.Str(string(l)) }

func (b *builder) summary() {
	b.section("summary")
	k := worstPeriod(b.base)
	p := &b.base.Periods[k]
	switch {
	case len(p.Directions) > 0:
		b.summariseCorridor(p)
	case len(analysed(p)) > 0:
		b.summariseNodes(p)
	}
	b.summariseBottleneck(p)
	b.summariseOverloads(p)
	b.summariseAlternatives(k)
	if p.HeadlineLOS() == "" {
		b.summariseCounts()
	}
	b.summariseQuality()
	if p.HeadlineLOS() != "" {
		var key []item
		for rank := range 6 {
			key = append(key, item{LOS: results.Letter(rank), Text: b.T("level." + string(results.Letter(rank)))})
		}
		b.add(block{Kind: "key", Text: b.T("summary.key"), Items: key})
	}
}

// when names the analysed hour.
func (b *builder) when(p *results.Period) text.Arg {
	name := text.Key("when.peak")
	if len(b.study.Periods) > 1 {
		name = text.Sub(text.Msg("when.worst", text.Str(b.periodName(p.ID))))
	}
	if p.Start == nil {
		return name
	}
	return text.Sub(text.Msg("when.hour", name, text.Str(hourRange(*p.Start))))
}

func (b *builder) duration(s float64) text.Arg {
	whole := int(math.Round(s))
	if whole < 100 {
		return text.In(s, text.WholeSeconds)
	}
	return text.Sub(text.Msg("minutes", text.Int(whole/60), text.Int(whole%60)))
}

func (b *builder) summariseCorridor(worst *results.Period) {
	var cards []item
	for _, p := range pointers(b.base.Periods) {
		for _, d := range pointers(p.Directions) {
			cards = append(cards, item{
				Title: b.during(text.Capital(d.ID.Arg()(b.Printer)), p), LOS: d.LOS, Text: b.Amount(d.TravelSpeedKmh, text.Speed),
				Detail: b.T("card.time", b.duration(d.TravelTimeS), text.In(d.LengthM, text.Length)),
			})
		}
	}
	b.add(block{Kind: "cards", Items: cards})
	b.say("summary.corridor", b.when(worst), levelArg(worst.LOS), text.Key("level."+string(worst.LOS)))
	var items []item
	for _, d := range pointers(worst.Directions) {
		sentence := b.T("summary.direction", d.ID.Arg(), levelArg(d.LOS), text.In(d.LengthM, text.Length), b.duration(d.TravelTimeS),
			text.In(d.TravelSpeedKmh, text.Speed), text.In(d.PctOfBaseFFS, text.WholePercent))
		if d.Failed && d.TravelSpeedKmh > d.LOSLimitsKmh[4] {
			sentence += " " + b.T("summary.failed", text.Str(d.WorstSegment))
		} else {
			sentence += " " + b.margin(d.LOS, d.TravelSpeedKmh, &d.LOSLimitsKmh, text.Speed)
		}
		items = append(items, item{Text: text.Capital(sentence)})
	}
	b.add(block{Kind: "list", Items: items})
}

// margin tells how far a value is from the nearest limit of its level.
func (b *builder) margin(los results.LOS, value float64, limits *results.Scale, q text.Quantity) string {
	rank := los.Rank()
	gap, next, key := math.Inf(1), rank+1, "summary.margin-worse"
	if rank < len(limits) {
		gap = math.Abs(value - limits[rank])
	}
	if rank > 0 && math.Abs(value-limits[rank-1]) < gap {
		gap, next, key = math.Abs(value-limits[rank-1]), rank-1, "summary.margin-better"
	}
	const borderline = 0.03
	sentence := b.T(key, text.In(max(gap, 0.1), q), levelArg(results.Letter(next)))
	if gap < borderline*value {
		sentence += " " + b.T("summary.borderline")
	}
	return sentence
}

func (b *builder) delayKind(s *results.Scenario) text.Arg {
	if s.StoppedDelay {
		return text.Key("delay.stopped")
	}
	return text.Key("delay.control")
}

func (b *builder) summariseNodes(worst *results.Period) {
	const mostCards = 6
	nodes := slices.DeleteFunc(analysed(worst), func(n *results.Node) bool { return n.WorstLOS == "" })
	slices.SortStableFunc(nodes, func(x, y *results.Node) int { return y.WorstLOS.Rank() - x.WorstLOS.Rank() })
	nodes = nodes[:min(len(nodes), mostCards)]
	var cards []item
	for _, p := range pointers(b.base.Periods) {
		for _, chosen := range nodes {
			if n := p.Node(chosen.ID); n.WorstLOS != "" {
				card := item{Title: b.during(placeName(n)(b.Printer), p), LOS: n.LOS, Text: b.Amount(n.DelayS.V, text.Seconds), Detail: b.T("card.delay", b.delayKind(b.base))}
				if n.LOS == "" {
					card.LOS, card.Detail = n.WorstLOS, b.T("card.stop")
				}
				if jammed(n) {
					card.Text, card.Detail = b.T("card.jammed"), ""
				}
				cards = append(cards, card)
			}
		}
	}
	b.add(block{Kind: "cards", Items: cards})
	for _, n := range nodes {
		if jammed(n) {
			b.say("summary.jammed", b.when(worst), placeName(n))
			continue
		} else if n.LOS == "" {
			b.say("summary.stop", b.when(worst), placeName(n), levelArg(n.WorstLOS), text.In(n.DelayS.V, text.Seconds))
			continue
		}
		margin := b.T("summary.node-failed")
		if !failsOutright(n) {
			margin = b.margin(n.LOS, n.DelayS.V, n.LOSLimitsS, text.Seconds)
		}
		b.say("summary.node", b.when(worst), placeName(n), levelArg(n.LOS), b.delayKind(b.base), text.In(n.DelayS.V, text.Seconds), levelArg(n.WorstLOS), text.Str(margin))
	}
}

func (b *builder) summariseBottleneck(p *results.Period) {
	k := p.Bottleneck
	if k == nil {
		return
	}
	n := p.Node(k.Node)
	var g *results.Group
	for a, candidate := range n.Groups {
		if a.ID == k.Approach && candidate.ID == k.Group {
			g = candidate
		}
	}
	cause := text.Msg("cause." + string(k.Cause))
	blocked := g != nil && g.DelayS > jamS
	switch {
	case blocked:
		cause = text.Msg("cause.jammed")
	case k.Cause == results.CauseLongRed:
		cause.Args = []text.Arg{text.In(n.CycleS.V-g.Signal.GreenS, text.WholeSeconds), text.In(n.CycleS.V, text.WholeSeconds)}
	case k.Cause == results.CauseProgression:
		cause.Args = []text.Arg{text.In(100*g.ArriveOnGreen.V, text.WholePercent)}
	case g != nil:
		cause.Args = []text.Arg{text.In(100*g.VC, text.WholePercent)}
	}
	if s := p.Segment(k.Segment); s != nil {
		b.say("summary.bottleneck", text.Str(s.ID), s.Direction.Arg(), placeName(n), text.In(s.TravelSpeedKmh, text.Speed), levelArg(s.LOS), text.Sub(cause))
	} else {
		group := text.Msg("place.group", k.Approach.Arg(), k.Group.Arg())
		delay := text.In(g.DelayS, text.WholeSeconds)
		if blocked {
			delay = text.Key("summary.over-an-hour")
		}
		b.say("summary.worst-group", text.Sub(group), placeName(n), delay, levelArg(g.LOS), text.Sub(cause))
	}
}

// summariseOverloads names the nodes over capacity or with an approach at F, which the corridor's level misses when a side street suffers.
func (b *builder) summariseOverloads(p *results.Period) {
	if len(p.Directions) == 0 {
		return
	}
	var overloaded, failing []text.Arg
	for _, n := range analysed(p) {
		if slices.ContainsFunc(groupRows(n), func(g groupRow) bool { return g.VC > 1 }) {
			overloaded = append(overloaded, placeName(n))
		} else if n.WorstLOS == results.F {
			failing = append(failing, placeName(n))
		}
	}
	if overloaded != nil {
		b.say("summary.overloads", text.List(overloaded...))
	}
	if failing != nil {
		b.say("summary.failing", text.List(failing...))
	}
}

func (b *builder) summariseAlternatives(period int) {
	before := &b.base.Periods[period]
	alternatives := 0
	for _, s := range pointers(b.results.Scenarios[1:]) {
		after := &s.Periods[period]
		if s.Comparable {
			alternatives++
		}
		switch best := b.results.Best != nil && *b.results.Best == s.ID; {
		case after.HeadlineLOS() == "":
		case best && after.DelayVehH.V < before.DelayVehH.V && !jammed(analysed(before)...):
			b.say("summary.best", text.Str(b.scenarioName(s.ID)), text.In(100*(1-after.DelayVehH.V/before.DelayVehH.V), text.WholePercent),
				text.In(before.DelayVehH.V, text.VehicleHours), text.In(after.DelayVehH.V, text.VehicleHours), levelArg(after.HeadlineLOS()))
			if after.Remedies != nil {
				b.say("summary.uncured")
			}
			b.summariseSimulation(before.Simulation, after.Simulation)
		case best:
			b.say("summary.best-plain", text.Str(b.scenarioName(s.ID)), levelArg(after.HeadlineLOS()))
		}
	}
	if alternatives > 0 && b.results.Best == nil && before.HeadlineLOS() != "" {
		b.say("summary.no-best")
	}
	for _, s := range pointers(b.results.Scenarios[1:]) {
		if los := s.Periods[period].HeadlineLOS(); s.GrowthFactor > 1 && los != "" {
			b.say("summary.growth", text.Str(b.scenarioName(s.ID)), text.In(100*(s.GrowthFactor-1), text.WholePercent), levelArg(los))
		}
	}
}

// summariseSimulation tells whether SUMO bears out the best alternative.
func (b *builder) summariseSimulation(before, after *results.Simulation) {
	if before == nil || after == nil {
		return
	}
	lost := []text.Arg{text.In(before.TimeLossVehH, text.VehicleHours), text.In(after.TimeLossVehH, text.VehicleHours)}
	switch {
	case !after.ServesDemand:
		b.add(block{Kind: "caution", Text: b.T("summary.sim-unserved")})
	case after.TimeLossVehH < before.TimeLossVehH:
		b.say("summary.sim-agrees", lost...)
	default:
		b.add(block{Kind: "caution", Text: b.T("summary.sim-differs", lost...)})
	}
}
