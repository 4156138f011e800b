package demand

import (
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// summarise gives the totals, vehicle mix and peak hours of every day at a site.
func (d *Demand) summarise(site *study.Site) results.Site {
	out := results.Site{ID: site.ID, Source: site.Source, Intervals: []results.Bar{}, DesignPeak: []results.Peak{}}
	byStream := make([]float64, len(site.Streams))
	var aadt, expanded float64
	var list []results.Bar
	for _, day := range site.Days() {
		clear(byStream)
		row := results.Day{ID: day[0].Day, Classes: map[string]float64{}, Peaks: []results.Peak{}}
		for i := range day {
			sum := 0.0
			for k, n := range day[i].Vehicles {
				byStream[k], sum = byStream[k]+float64(n), sum+float64(n)
			}
			if row.Total += sum; sum > 0 || !day[i].Partial {
				row.Hours += float64(day[i].End - day[i].Start)
			}
		}
		if row.Hours /= 60; row.Hours == 0 {
			continue
		}
		for k, s := range site.Streams {
			row.Classes[d.classes[s.Class].ID] += byStream[k]
		}
		list = appendBars(list[:0], day)
		for _, period := range d.settings.Periods {
			if peak, ok := busiestHour(list, period); ok {
				row.Peaks = append(row.Peaks, peak)
			}
		}
		if v, ok := d.expand(site, day); ok {
			aadt, expanded = aadt+v, expanded+1
		}
		out.Days = append(out.Days, row)
		out.MeanDaily, out.MeanHours = out.MeanDaily+row.Total, out.MeanHours+row.Hours
	}
	if n := float64(len(out.Days)); n > 0 {
		out.MeanDaily, out.MeanHours = out.MeanDaily/n, out.MeanHours/n
	}
	if expanded > 0 {
		out.AADT = study.Some(aadt / expanded)
	}
	return out
}

// turningVolumes splits an hour of the design day by approach and turn, if its count tells them apart.
func (d *Demand) turningVolumes(dd *designDay, start study.Clock) (approaches []results.CountedApproach) {
	for _, h := range study.Headings {
		a := results.CountedApproach{ID: h}
		for t, volume := range a.ByTurn() {
			chosen := func(s *study.Stream) bool { return s.Approach == h && s.Turn == study.Turn(t) }
			if slices.ContainsFunc(dd.Streams, func(s study.Stream) bool { return chosen(&s) }) {
				*volume = study.Some(d.count(dd, start, start+study.Hour, chosen).vehicles)
			}
		}
		if a != (results.CountedApproach{ID: h}) {
			approaches = append(approaches, a)
		}
	}
	return approaches
}

// expand is AADT = count × 24/n × month factor × weekday factor × the harmonic mean of the
// factors of the n hours counted. A whole day needs no hourly factors.
func (d *Demand) expand(site *study.Site, day []study.Interval) (aadt float64, ok bool) {
	e := &d.settings.Expansion
	if e.File == "" {
		return 0, false
	}
	lacks := func(what string) (float64, bool) {
		d.Findings.Add(study.Warn(study.DefaultUsed, e.Source, text.Msg("demand.no-factor", text.Str(site.ID), text.Str(what)), site.ID))
		return 0, false
	}
	var count, minutes, inverse float64
	covered := true
	for i := range day {
		if iv := &day[i]; !iv.Partial {
			count, minutes = count+iv.Total(), minutes+float64(iv.End-iv.Start)
			for at := iv.Start; at < iv.End; at++ {
				factor := e.Hourly[at/study.Hour%24]
				inverse, covered = inverse+1/factor.Or(1), covered && factor.Set
			}
		}
	}
	switch {
	case minutes == 0:
		return 0, false
	case minutes >= float64(study.Midnight):
		inverse = minutes
	case !covered:
		return lacks("hourly")
	}
	// A kind of factor that the user leaves out altogether is 1.
	date := day[0].Day
	weekday, month := e.Weekday[date.Time().Weekday()], e.Month[date.Time().Month()-1]
	if e.Weekday != [7]study.Opt{} && (!weekday.Set || date == 0) {
		return lacks("weekday")
	}
	if e.Month != [12]study.Opt{} && (!month.Set || date == 0) {
		return lacks("month")
	}
	return count * float64(study.Midnight) / inverse * weekday.Or(1) * month.Or(1), true
}
