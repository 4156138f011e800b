package demand

import (
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// tally is vehicles by kind. The units are each kind's vehicles times their pce.
type tally struct {
	vehicles, classified   float64
	heavy, small           float64
	heavyRated, heavyUnits float64 // of the heavy classes that have a pce
	smallRated, smallUnits float64
}

func (t *tally) add(c *study.Class, n float64) {
	if t.vehicles += n; c.ID != study.Unclassified {
		t.classified += n
	}
	switch c.Kind {
	case study.Heavy:
		if t.heavy += n; c.PCE.Set {
			t.heavyRated, t.heavyUnits = t.heavyRated+n, t.heavyUnits+n*c.PCE.V
		}
	case study.Small:
		if t.small, t.smallUnits = t.small+n, t.smallUnits+n*c.PCE.Or(1); c.PCE.Set {
			t.smallRated += n
		}
	default:
	}
}

// count tallies the chosen streams of a site between two times.
func (d *Demand) count(dd *designDay, from, to study.Clock, chosen func(*study.Stream) bool) (t tally) {
	for i := range dd.day {
		iv := &dd.day[i]
		if iv.Start < from || iv.End > to || iv.Partial {
			continue
		}
		for k := range dd.Streams {
			if s := &dd.Streams[k]; chosen == nil || chosen(s) {
				t.add(&d.classes[s.Class], float64(iv.Vehicles[k]))
			}
		}
	}
	return t
}

// mix tallies all the classified counts in the analysed hours of a period or, with no such hour, all that there are.
func (d *Demand) mix(period int) tally {
	var hours, all tally
	for _, dd := range d.order {
		for k, s := range dd.Streams {
			c := &d.classes[s.Class]
			for i := range dd.day {
				if h, iv := dd.hours[period], &dd.day[i]; h != nil && iv.Start >= h.Start && iv.End <= h.Start+study.Hour {
					hours.add(c, float64(iv.Vehicles[k]))
				}
			}
			if dd.day == nil {
				for i := range dd.Intervals {
					all.add(c, float64(dd.Intervals[i].Vehicles[k]))
				}
			}
		}
	}
	if hours.classified > 0 {
		return hours
	}
	return all
}

// describe sets a movement's mix: the shares that were given, else those of its own count,
// else the default for heavy vehicles and the study's counts for small ones.
func (l *Loader) describe(m *results.Movement, own *tally, heavyPct, smallPct study.Opt) {
	p, all := &l.scenario.Parameters, &l.mixes[l.period]
	if own == nil || own.classified == 0 {
		own = all
	}
	m.HeavyPct, m.SmallPct = results.InputOf(heavyPct.Else(p.HeavyPct), study.DefaultHeavyPct), results.InputOf(smallPct, 0)
	if own != all {
		m.HeavyPct = results.Input{Value: 100 * own.heavy / own.classified, Origin: results.Measured}
	}
	if !smallPct.Set && own.classified > 0 {
		m.SmallPct = results.Input{Value: 100 * own.small / own.classified, Origin: results.Measured}
	}
	if own.heavyRated > 0 {
		m.HeavyPCE = study.Some(own.heavyUnits / own.heavyRated)
	}
	if m.CarFactor = 1; m.SmallPct.Value > 0 {
		m.SmallPCE = results.InputOf(p.SmallVehiclePCE.Else(l.smallPCE(own)), 1)
		m.CarFactor = 1 - m.SmallPct.Value/100*(1-m.SmallPCE.Value)
	}
}

// smallPCE is the mean of the small classes, by their counts or, with none, plainly.
func (l *Loader) smallPCE(t *tally) study.Opt {
	if t.small == 0 {
		t = &tally{}
		for i := range l.settings.Classes {
			t.add(&l.settings.Classes[i], 1)
		}
	}
	if t.smallRated == 0 {
		return study.Opt{}
	}
	return study.Some(t.smallUnits / t.small)
}

// rate sets flow = (volume - rtor) × growth / phf × car factor.
func (l *Loader) rate(m *results.Movement, phf results.Input) {
	m.GrowthFactor = l.scenario.GrowthFactor
	m.FlowVPH = (m.VolumeVPH.Value - m.RTORVPH) * m.GrowthFactor * m.CarFactor
	if !l.scenario.HourlyFlows && phf.Origin != "" {
		m.PHF = phf
		m.FlowVPH /= phf.Value
	}
}
