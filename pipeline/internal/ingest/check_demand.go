package ingest

import (
	"slices"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

var volumeColumns = [4]string{"left", "through", "right", "u_turn"}

// checkDemand makes sure that every node that is analysed has timings and traffic, and that all
// its traffic has a lane and a green.
func (c *checker) checkDemand(junctions []study.Junction) {
	volumes := map[string][]study.Volume{}
	for _, v := range c.Volumes {
		if c.node(v.Node, v.Source, "node") != nil {
			volumes[v.Node] = append(volumes[v.Node], v)
		}
	}
	// A node whose delay is given on every segment that ends at it needs nothing else.
	given := map[string]bool{}
	for i := range c.Segments {
		s := &c.Segments[i]
		others, seen := given[s.To]
		given[s.To] = s.ThroughDelayS.Set && (others || !seen)
	}
	for i := range junctions {
		j := &junctions[i]
		rows := volumes[j.ID]
		c.checkVolumeRows(rows)
		if k := slices.IndexFunc(rows, func(v study.Volume) bool { return v.RTOR.V > 0 }); k >= 0 && j.Control != study.Signal {
			c.findings.Add(study.Remark(study.UnusedInput, rows[k].Source, text.Msg("demand.rtor-unused", text.Str(j.ID)), j.ID))
		}
		if (j.Control == study.AllWayStop || j.Control == study.Roundabout) && len(j.Approaches) > 0 {
			c.findings.Add(study.Warn(study.OutOfRange, j.Source, text.Msg("demand.not-modelled", text.Str(j.ID)), j.ID))
		}
		if (j.Control != study.Signal && !j.Control.TwoWay()) || c.lost(j.ID, Lanes, Signals, Volumes) {
			continue
		}
		if len(j.Approaches) == 0 {
			if len(rows) > 0 && !given[j.ID] {
				c.fail(rows[0].Source, "node", "demand.no-lanes", text.Str(j.ID))
			}
			continue
		}
		site := c.study.Counts.Site(j.ID)
		turning := site != nil && slices.ContainsFunc(site.Streams, func(s study.Stream) bool { return s.Turn != study.NoTurn })
		for p, period := range c.study.Periods {
			plan, timed := c.plans[p][j.ID]
			own := slices.DeleteFunc(slices.Clone(rows), func(v study.Volume) bool { return v.Period != "" && v.Period != period.ID })
			switch {
			case j.Control == study.Signal && !timed:
				if !given[j.ID] {
					c.fail(j.Source, "control", "demand.no-plan", text.Str(j.ID), text.Str(period.ID))
				}
				continue
			case len(own) == 0 && !turning && !given[j.ID] && !c.countsLost:
				c.fail(j.Source, "node", "demand.none", text.Str(j.ID), text.Str(period.ID))
			}
			c.checkVolumes(j, &plan, own)
			if turning {
				c.checkCount(j, &plan, site, own)
			}
		}
	}
}

func (c *checker) checkVolumeRows(rows []study.Volume) {
	type movement struct {
		approach study.Heading
		period   string
		turn     int
	}
	seen := map[movement]study.Source{}
	for _, v := range rows {
		for t, volume := range v.ByTurn() {
			if m := (movement{v.Approach, v.Period, t}); volume.Set {
				// A zero beside another row's volume only fills the cell.
				if at, taken := seen[m]; taken && volume.V > 0 {
					c.fail(v.Source, volumeColumns[t], "demand.twice", at.Arg())
				} else if volume.V > 0 {
					seen[m] = v.Source
				}
			}
		}
		if v.RTOR.V > v.Right.V {
			c.fail(v.Source, "rtor", "demand.rtor")
		}
		if v.HeavyPct.V+v.SmallPct.V > 100 {
			c.fail(v.Source, "small_pct", "demand.shares")
		}
	}
}

// unserved gives the key of the message that says what a movement lacks, or blank.
func unserved(j *study.Junction, plan *study.Plan, h study.Heading, t study.Turn) string {
	i := j.Index(h)
	switch {
	case i < 0 || !j.Approaches[i].Turns().Has(t):
		return "demand.no-lane"
	case j.Control != study.Signal || (t == study.Right && j.Approaches[i].FreeRight()):
		return ""
	case !slices.ContainsFunc(plan.Phases, func(p study.Phase) bool { return p.Movements[h].Has(t) }):
		return "demand.no-green"
	}
	return ""
}

func (c *checker) checkVolumes(j *study.Junction, plan *study.Plan, rows []study.Volume) {
	for _, v := range rows {
		for t, volume := range v.ByTurn() {
			if key := unserved(j, plan, v.Approach, study.Turn(t)); key != "" && volume.V > 0 {
				c.fail(v.Source, volumeColumns[t], key, text.Str(j.ID), text.Str(v.Approach.String()+study.Turn(t).Only().String()))
			}
		}
	}
}

// checkCount tolerates the few illegal turns that a real count has: under 1% of the site, they are left out with a warning.
func (c *checker) checkCount(j *study.Junction, plan *study.Plan, site *study.Site, replaced []study.Volume) {
	type movement struct {
		approach study.Heading
		turn     study.Turn
	}
	var order []movement
	sums, total := map[movement]float64{}, 0.0
	for k, s := range site.Streams {
		if s.Approach == 0 && s.Turn != study.NoTurn {
			f := study.Invalid(site.Source, "", "counts.no-approach", text.Str(site.ID), text.Quote(s.Label))
			if slices.Contains([]string{"N", "S", "E", "W", "NE", "NW", "SE", "SW"}, s.Label) {
				f = study.Invalid(site.Source, "", "cell.compass", text.Quote(s.Label)).As(study.AmbiguousInput)
			}
			c.findings.Add(f)
			return
		}
		sum := 0.0
		for i := range site.Intervals {
			sum += float64(site.Intervals[i].Vehicles[k])
		}
		m := movement{s.Approach, s.Turn}
		if _, seen := sums[m]; !seen {
			order = append(order, m)
		}
		sums[m], total = sums[m]+sum, total+sum
	}
	for _, m := range order {
		if sums[m] == 0 {
			continue
		}
		if m.turn == study.NoTurn {
			c.findings.Add(study.Warn(study.UnusedInput, site.Source, text.Msg("counts.no-turn", text.Str(site.ID)), site.ID))
			continue
		}
		key := unserved(j, plan, m.approach, m.turn)
		if key == "" || slices.ContainsFunc(replaced, func(v study.Volume) bool { return v.Approach == m.approach && v.ByTurn()[m.turn].Set }) {
			continue
		}
		name := text.Str(m.approach.String() + m.turn.Only().String())
		if sums[m] < total/100 && key == "demand.no-lane" {
			c.findings.Add(study.Warn(study.UnusedInput, site.Source, text.Msg("counts.illegal-turn", text.Str(j.ID), name, text.Short(sums[m])), j.ID))
		} else {
			c.fail(site.Source, "", key, text.Str(j.ID), name)
		}
	}
}
