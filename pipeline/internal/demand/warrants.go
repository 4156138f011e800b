package demand

import (
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Warrants tests each node that has turning counts and no signal against the volume warrants of
// Mexico's traffic control devices manual (5th edition), on the design day.
func (d *Demand) Warrants(network *study.Network) []results.Warrant {
	warrants := []results.Warrant{}
	for _, j := range network.Junctions() {
		dd := d.design[j.ID]
		if j.Control == study.Signal || dd == nil || !slices.ContainsFunc(dd.Streams, func(s study.Stream) bool { return s.Approach != 0 }) {
			continue
		}
		if w := d.warrant(&j, dd, network); w.HoursCounted > 0 {
			warrants = append(warrants, w)
		}
	}
	return warrants
}

func (d *Demand) warrant(j *study.Junction, dd *designDay, network *study.Network) results.Warrant {
	settings := &d.settings.Warrants
	w := results.Warrant{ID: j.ID, HoursNeeded: int(settings.Hours.Or(8)), Reduced: settings.SmallTown}
	isMajor := j.OnMajor
	if j.Major == "" {
		axis := d.busierAxis(dd)
		isMajor = func(h study.Heading) bool { return study.AxisOf(h) == axis }
	}
	var wide [2]bool // the minor street, and the major, has two lanes or more
	for i := range j.Approaches {
		a := &j.Approaches[i]
		if isMajor(a.Heading) {
			wide[1] = wide[1] || a.LanesFor(study.T) > 1
			w.Reduced = w.Reduced || slices.ContainsFunc(a.Rows, func(l study.Lane) bool { return l.SpeedKmh.V > 60 })
		} else {
			wide[0] = wide[0] || a.LanesFor(study.AllTurns) > 1
		}
	}
	for i := range network.Segments {
		if s := &network.Segments[i]; s.To == j.ID && isMajor(s.Arrival()) {
			wide[1], w.Reduced = wide[1] || s.Lanes > 1, w.Reduced || s.SpeedLimitKmh.V > 60
		}
	}
	for i := 0; i < len(dd.bars); i++ {
		_, end, whole := stretch(dd.bars, i, study.Hour)
		if !whole {
			continue
		}
		hour := results.WarrantHour{Start: dd.bars[i].Start}
		for _, h := range study.Headings {
			t := d.count(dd, hour.Start, hour.Start+study.Hour, func(s *study.Stream) bool { return s.Approach == h })
			if isMajor(h) {
				hour.MajorVPH += t.vehicles
			} else {
				hour.MinorVPH = max(hour.MinorVPH, t.vehicles)
			}
		}
		w.Hours, i = append(w.Hours, hour), end-1
	}
	w.HoursCounted = len(w.Hours)
	w.MinimumVolume = limits(&settings.MinimumVolume, [4]float64{500, 600, 150, 200}, wide, w.Reduced)
	w.Interruption = limits(&settings.Interruption, [4]float64{750, 900, 75, 100}, wide, w.Reduced)
	met := func(t *results.WarrantTest, share float64) int {
		n := 0
		for _, h := range w.Hours {
			if h.MajorVPH >= share*t.MajorVPH.V-1e-9 && h.MinorVPH >= share*t.MinorVPH.V-1e-9 {
				n++
			}
		}
		return n
	}
	w.MinimumVolume.HoursMet, w.Interruption.HoursMet = met(&w.MinimumVolume, 1), met(&w.Interruption, 1)
	w.Combined.HoursMet = min(met(&w.MinimumVolume, 0.8), met(&w.Interruption, 0.8))
	for _, t := range []*results.WarrantTest{&w.MinimumVolume, &w.Interruption, &w.Combined} {
		t.Met = t.HoursMet >= w.HoursNeeded
	}
	return w
}

func limits(given *study.WarrantLimits, usual [4]float64, wide [2]bool, reduced bool) results.WarrantTest {
	major, minor := given.MajorOneLane.Or(usual[0]), given.MinorOneLane.Or(usual[2])
	if wide[1] {
		major = given.MajorMoreLanes.Or(usual[1])
	}
	if wide[0] {
		minor = given.MinorMoreLanes.Or(usual[3])
	}
	if reduced {
		major, minor = 0.7*major, 0.7*minor
	}
	return results.WarrantTest{MajorVPH: study.Some(major), MinorVPH: study.Some(minor)}
}

func (d *Demand) busierAxis(dd *designDay) (busier study.Axis) {
	most := -1.0
	for _, h := range study.Headings {
		t := d.count(dd, 0, study.Midnight, func(s *study.Stream) bool { return s.Approach == h || s.Approach == h.Opposite() })
		if t.vehicles > most {
			busier, most = study.AxisOf(h), t.vehicles
		}
	}
	return busier
}
