package analysis

import (
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// band finds the longest span of departures that meets green at every signal of a route, at
// running speed. There is none unless the signals are coordinated on one cycle.
func band(route []*segment, d *results.Direction) {
	var first *node
	coordinated, clockS := true, 0.0
	meet := func(n *node, h study.Heading) {
		if n.Control != study.Signal {
			return
		}
		if !n.timed() {
			coordinated = false
			return
		}
		if i := n.Index(h); i < 0 || !n.Approaches[i].Turns().Has(study.Through) {
			return // the street begins or ends here
		}
		if first == nil {
			first, clockS = n, 0
		}
		coordinated = coordinated && inStep(first, n)
		windows := n.plan.Windows(h, study.Through)
		for k := range windows {
			windows[k] = windows[k].Shift(n.plan.OffsetS.V)
		}
		d.Greens = append(d.Greens, results.Passage{Node: n.ID, ArrivalS: clockS, Windows: windows})
	}
	for k, s := range route {
		if s.before == nil {
			coordinated = coordinated && k == 0
			meet(s.from, s.Direction)
		}
		clockS += s.result.RunningTimeS
		meet(s.to, s.Arrival())
	}
	if !coordinated || len(d.Greens) < 2 {
		return
	}
	d.Band = widestBand(d.Greens, first.plan.CycleS)
	d.BandwidthS = study.Some(d.Band.WidthS)
	for k := 1; k < len(d.Greens); k++ {
		d.Greens[k].FromLast = widestBand(d.Greens[k-1:k+1], first.plan.CycleS)
	}
}

// widestBand tries each moment at which a signal turns green: a band lasts from one until the first green ends.
func widestBand(greens []results.Passage, cycleS float64) (widest results.Band) {
	for _, opener := range greens {
		for _, w := range opener.Windows {
			b := results.Band{StartS: study.Wrap(w.StartS-opener.ArrivalS, cycleS), WidthS: cycleS}
			for _, g := range greens {
				b.WidthS = min(b.WidthS, greenLeftS(g.Windows, b.StartS+g.ArrivalS, cycleS))
			}
			if b.WidthS > widest.WidthS {
				widest = b
			}
		}
	}
	return widest
}

func greenLeftS(windows []study.Window, atS, cycleS float64) float64 {
	const rounding = 1e-6
	left := 0.0
	for _, w := range windows {
		if w.GreenS() >= cycleS {
			return cycleS
		}
		left = max(left, w.GreenS()-max(0, study.Wrap(atS-w.StartS+rounding, cycleS)-rounding))
	}
	return left
}
