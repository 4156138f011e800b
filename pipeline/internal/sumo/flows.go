package sumo

import "corridor/pipeline/internal/results"

// countedVPH is what was counted on the link: the turns at its end, else its own count.
func (l *link) countedVPH() (vph float64, known bool) {
	for _, t := range l.turns {
		if t.counted != nil {
			vph, known = vph+t.vph, true
		}
	}
	if !known && l.count != nil {
		return l.count.HourlyVPH(), true
	}
	return vph, known
}

// balance gives each link the flows at its two ends. One with no count carries what enters it
// or, at the edge of the study, what the first count ahead needs.
func (net *network) balance() {
	settled := map[*link]bool{}
	var settle func(l *link)
	settle = func(l *link) {
		if settled[l] {
			return
		}
		settled[l] = true
		feeders := l.feeders()
		for _, t := range feeders {
			if t.counted == nil {
				settle(t.from)
			}
			l.inVPH += t.vph
		}
		l.outVPH = l.inVPH
		for _, next := range l.ahead() {
			if vph, known := next.countedVPH(); known && (next == l || len(feeders) == 0) {
				l.outVPH = vph
				break
			}
		}
		if l.onward() != nil {
			l.turns[0].vph = l.outVPH
		}
	}
	for _, l := range net.links {
		settle(l)
	}
}

// mixSource is the first count that tells the mix of the vehicles that take a path, or nil.
func mixSource(path []*turn, start *link) *results.Movement {
	for _, t := range path {
		if t.counted != nil {
			return t.counted
		}
	}
	for _, l := range start.ahead() {
		if l.count != nil {
			return l.count
		}
	}
	return nil
}
