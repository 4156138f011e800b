package demand

import (
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Quarters lists the starts of the 15-minute intervals that some site of the network counted on the design day.
func (d *Demand) Quarters(n *study.Network) []study.Clock {
	var starts []study.Clock
	for _, dd := range d.order {
		if n.Segment(dd.ID) == nil && n.Node(dd.ID) == nil {
			continue
		}
		for i, bar := range dd.bars {
			if _, _, ok := stretch(dd.bars, i, study.Quarter); ok && (bar.Start%study.Quarter == 0 || bar.End-bar.Start == study.Quarter) {
				starts = append(starts, bar.Start)
			}
		}
	}
	slices.Sort(starts)
	return slices.Compact(starts)
}

// PeriodAt is the period that holds a time, else the nearest.
func (d *Demand) PeriodAt(at study.Clock) int {
	best, least := 0, study.Midnight
	for i, p := range d.settings.Periods {
		if gap := max(0, p.Start-at, at+study.Quarter-p.End); gap < least {
			best, least = i, gap
		}
	}
	return best
}

// pace is how a quarter's flow compares with the peak hour's volume, over some sites.
type pace struct{ quarterVPH, hourVPH float64 }

func (p pace) plus(other pace) pace {
	return pace{p.quarterVPH + other.quarterVPH, p.hourVPH + other.hourVPH}
}

func (p pace) or(other pace) pace {
	if p.hourVPH > 0 {
		return p
	}
	return other
}

// Quarter is the load of one 15-minute interval. Traffic that was counted in it is taken as it
// was. The rest is the peak hour's volume, scaled as the counts nearest to it are: the segment
// that feeds the approach, else the node's own count, else the segments beside it, else all.
// ok is false when there is nothing to scale by.
func (l *Loader) Quarter(start study.Clock) (load Load, ok bool) {
	load = Load{Nodes: make(map[string]*Node, len(l.Peak.Nodes)), Segments: make(map[string]*results.Movement, len(l.Peak.Segments))}
	paces, all := map[string]pace{}, pace{}
	for _, dd := range l.order {
		i, _ := slices.BinarySearchFunc(dd.bars, start, func(b results.Bar, at study.Clock) int { return int(b.Start - at) })
		if hour := dd.hours[l.period]; hour != nil && dd.used && i < len(dd.bars) && dd.bars[i].Start == start {
			if volume, _, whole := stretch(dd.bars, i, study.Quarter); whole {
				paces[dd.ID] = pace{4 * volume, hour.Volume}
				all = all.plus(paces[dd.ID])
			}
		}
	}
	if all.hourVPH == 0 {
		return load, false
	}
	scaled := func(m results.Movement, by pace) results.Movement {
		if m.VolumeVPH.Origin != "" {
			ratio := by.quarterVPH / by.hourVPH
			m.VolumeVPH.Value, m.RTORVPH, m.PHF = m.VolumeVPH.Value*ratio, m.RTORVPH*ratio, results.Input{}
			l.rate(&m, results.Input{})
			load.Estimated = true
		}
		return m
	}
	for i := range l.scenario.Segments {
		seg := &l.scenario.Segments[i]
		peak := l.Peak.Segments[seg.ID]
		if _, counted := paces[seg.ID]; counted && !seg.FlowVPH.Set {
			dd := l.design[seg.ID]
			load.Segments[seg.ID] = l.counted(dd, start, study.Quarter, results.Input{}, alongSegment(dd, seg))
		} else if peak != nil {
			m := scaled(*peak, paces[seg.ID].or(all))
			load.Segments[seg.ID] = &m
		}
	}
	for id, peak := range l.Peak.Nodes {
		var counted *Node
		if _, ok := paces[id]; ok {
			counted = l.turningCount(l.design[id], start, study.Quarter, results.Input{})
		}
		var around pace
		for _, seg := range l.beside[id] {
			around = around.plus(paces[seg.ID])
		}
		n := &Node{}
		for h, approach := range peak {
			if approach == nil {
				continue
			}
			by := paces[id].or(around).or(all)
			if seg := l.feeders[feed{id, study.Heading(h)}]; seg != nil {
				by = paces[seg.ID].or(by)
			}
			n[h] = &Approach{}
			for t, m := range approach {
				if counted != nil && m.VolumeVPH.Origin == results.Measured {
					n[h][t] = counted[h][t]
				} else {
					n[h][t] = scaled(m, by)
				}
			}
		}
		load.Nodes[id] = n
	}
	return load, true
}
