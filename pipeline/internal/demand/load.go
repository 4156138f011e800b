package demand

import (
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Approach is the traffic of one approach, by study.Turn. A movement with no data has no origin.
type Approach [4]results.Movement

// Flows gives the approach as the methods take it, with the U-turns among the lefts.
func (a *Approach) Flows() study.Flows {
	var f study.Flows
	var heavy, rated, units float64
	for t := range a {
		m, into := &a[t], t%3
		f.VPH[into] += m.FlowVPH
		f.HeavyPct[into] += m.FlowVPH * m.HeavyPct.Value
		if heavy = m.FlowVPH * m.HeavyPct.Value; m.HeavyPCE.Set {
			rated, units = rated+heavy, units+heavy*m.HeavyPCE.V
		}
		f.PHF = max(f.PHF, m.PHF.Value)
	}
	for t, flow := range f.VPH {
		if flow > 0 {
			f.HeavyPct[t] /= flow
		} else {
			f.HeavyPct[t] = a[t].HeavyPct.Value
		}
	}
	if f.PHF == 0 {
		f.PHF = 1
	}
	if rated > 0 {
		f.HeavyPCE = study.Some(units / rated)
	}
	return f
}

// Node is the traffic of a node, by heading. An approach with no data is nil.
type Node [study.NW + 1]*Approach

// Load is the traffic of a scenario in one hour or one interval.
type Load struct {
	Nodes     map[string]*Node
	Segments  map[string]*results.Movement // those that were counted, or have a given flow
	Estimated bool
}

// Loader works out the loads of one scenario in one period.
type Loader struct {
	*Demand
	scenario *study.Scenario
	period   int
	feeders  map[feed]*study.Segment
	beside   map[string][]*study.Segment
	// Peak is the load of the period's peak hour.
	Peak Load
	// Problems are the nodes that have no whole hour to analyse.
	Problems study.Findings
}

type feed struct {
	node     string
	approach study.Heading
}

// Loader prepares a scenario's period, and its peak load.
func (d *Demand) Loader(s *study.Scenario, period int) *Loader {
	l := &Loader{Demand: d, scenario: s, period: period, feeders: map[feed]*study.Segment{}, beside: map[string][]*study.Segment{}}
	l.Peak = Load{Nodes: map[string]*Node{}, Segments: map[string]*results.Movement{}}
	for i := range s.Segments {
		seg := &s.Segments[i]
		l.feeders[feed{seg.To, seg.Arrival()}] = seg
		l.beside[seg.From], l.beside[seg.To] = append(l.beside[seg.From], seg), append(l.beside[seg.To], seg)
		if seg.FlowVPH.Set {
			l.Peak.Segments[seg.ID] = &results.Movement{
				VolumeVPH: results.InputOf(seg.FlowVPH, 0), GrowthFactor: s.GrowthFactor, CarFactor: 1, FlowVPH: seg.FlowVPH.V * s.GrowthFactor,
			}
		} else if dd, hour := l.hour(seg.ID); hour != nil {
			l.Peak.Segments[seg.ID] = l.counted(dd, hour.Start, study.Hour, l.phf(hour.PHF), alongSegment(dd, seg))
		}
	}
	for i := range s.Nodes {
		if dd, hour := l.hour(s.Nodes[i].ID); hour != nil {
			if n := l.turningCount(dd, hour.Start, study.Hour, l.phf(hour.PHF)); n != nil {
				l.Peak.Nodes[dd.ID] = n
			}
		}
	}
	// The rows of this period come last, and so win over those of every period.
	for _, id := range []string{"", d.settings.Periods[period].ID} {
		written := map[*results.Movement]bool{}
		for i := range s.Volumes {
			if v := &s.Volumes[i]; v.Period == id {
				l.designVolumes(v, written)
			}
		}
	}
	for i := range s.Nodes {
		if dd := d.design[s.Nodes[i].ID]; dd != nil && l.Peak.Nodes[dd.ID] == nil && slices.ContainsFunc(s.Lanes, func(row study.Lane) bool { return row.Node == dd.ID }) {
			l.Problems.Add(study.Invalid(dd.Source, "", "demand.no-hour", text.Str(dd.ID), text.Str(d.settings.Periods[period].ID)))
		}
	}
	return l
}

func (l *Loader) hour(site string) (*designDay, *results.Peak) {
	if dd := l.design[site]; dd != nil {
		return dd, dd.hours[l.period]
	}
	return nil, nil
}

// phf is that of a count, else the parameter.
func (l *Loader) phf(counted study.Opt) results.Input {
	if counted.Set {
		return results.Input{Value: counted.V, Origin: results.Measured}
	}
	return results.InputOf(l.scenario.Parameters.PHF, study.DefaultPHF)
}

// alongSegment chooses the segment's own direction from a count that has both.
func alongSegment(dd *designDay, seg *study.Segment) func(*study.Stream) bool {
	if !slices.ContainsFunc(dd.Streams, func(s study.Stream) bool { return s.Approach == seg.Direction }) {
		return nil
	}
	return func(s *study.Stream) bool { return s.Approach == seg.Direction }
}

// counted is the chosen streams over a stretch of time, as an hourly movement.
func (l *Loader) counted(dd *designDay, start, length study.Clock, phf results.Input, chosen func(*study.Stream) bool) *results.Movement {
	t := l.count(dd, start, start+length, chosen)
	m := &results.Movement{Source: dd.Source, VolumeVPH: results.Input{Value: t.vehicles * float64(study.Hour/length), Origin: results.Measured}}
	l.describe(m, &t, study.Opt{}, study.Opt{})
	l.rate(m, phf)
	return m
}

// turningCount gives nil for a count that does not tell movements apart.
func (l *Loader) turningCount(dd *designDay, start, length study.Clock, phf results.Input) (n *Node) {
	for _, s := range dd.Streams {
		if s.Approach == 0 || s.Turn == study.NoTurn {
			continue
		}
		if n == nil {
			n = &Node{}
		}
		if m := n.movement(s.Approach, s.Turn); m.VolumeVPH.Origin == "" {
			*m = *l.counted(dd, start, length, phf, func(o *study.Stream) bool { return o.Approach == s.Approach && o.Turn == s.Turn })
			m.ID = s.Turn
		}
	}
	return n
}

func (n *Node) movement(h study.Heading, t study.Turn) *results.Movement {
	if n[h] == nil {
		n[h] = &Approach{}
	}
	return &n[h][t]
}

func (l *Loader) designVolumes(v *study.Volume, written map[*results.Movement]bool) {
	if l.Peak.Nodes[v.Node] == nil {
		l.Peak.Nodes[v.Node] = &Node{}
	}
	phf := results.InputOf(v.PHF, 0)
	if !v.PHF.Set {
		phf = l.phf(study.Opt{})
		if seg := l.feeders[feed{v.Node, v.Approach}]; seg != nil {
			if _, hour := l.hour(seg.ID); hour != nil {
				phf = l.phf(hour.PHF)
			}
		}
	}
	for t, volume := range v.ByTurn() {
		m := l.Peak.Nodes[v.Node].movement(v.Approach, study.Turn(t))
		if !volume.Set || (written[m] && volume.V == 0) {
			continue
		}
		*m, written[m] = results.Movement{ID: study.Turn(t), Source: v.Source, VolumeVPH: results.InputOf(volume, 0)}, true
		if m.ID == study.Right && v.RTOR.Set && l.scenario.Node(v.Node).Control == study.Signal {
			m.RTORVPH = v.RTOR.V
		}
		l.describe(m, nil, v.HeavyPct, v.SmallPct)
		l.rate(m, phf)
	}
}
