// Package demand turns counts and design volumes into what the methods need: daily totals,
// the design day, peak hours and their factors, the vehicle mix, and flow rates in car units.
package demand

import (
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Demand is the counts of a study, summarised.
type Demand struct {
	Sites    []results.Site
	Findings study.Findings
	// CommonStarts holds, by period, the start of the corridor's peak hour; nil where there is none.
	CommonStarts []*study.Clock

	settings *study.Settings
	classes  []study.Class
	design   map[string]*designDay
	order    []*designDay
	mixes    []tally // by period: all the classified counts
}

// designDay is the intervals of one site on the day that is analysed.
type designDay struct {
	*study.Site
	date  study.Date
	day   []study.Interval
	bars  []results.Bar
	hours []*results.Peak // by period; nil with no whole hour in it
	used  bool            // the site is a segment or a node
}

// New summarises the counts, and chooses the design day and the peak hours.
// used tells the sites that are part of the corridor; if none is, all are.
func New(counts *study.Counts, settings *study.Settings, used func(site string) bool) *Demand {
	d := &Demand{Sites: []results.Site{}, settings: settings, classes: counts.Classes, design: map[string]*designDay{}}
	anyUsed := slices.ContainsFunc(counts.Sites, func(s study.Site) bool { return used(s.ID) })
	for i := range counts.Sites {
		site := &counts.Sites[i]
		d.Sites = append(d.Sites, d.summarise(site))
		dd := &designDay{Site: site, used: used(site.ID) || !anyUsed}
		d.design[site.ID], d.order = dd, append(d.order, dd)
	}
	d.chooseDay()
	for p, period := range settings.Periods {
		d.chooseHours(period, anyUsed)
		d.mixes = append(d.mixes, d.mix(p))
	}
	for i, dd := range d.order {
		out := &d.Sites[i]
		if out.Intervals = append(out.Intervals, dd.bars...); len(dd.bars) > 0 && !settings.DesignDay.WeekdayMean {
			out.DesignDay = &dd.date
		}
		for _, hour := range dd.hours {
			if hour != nil {
				hour.Approaches = d.turningVolumes(dd, hour.Start)
				out.DesignPeak = append(out.DesignPeak, *hour)
			}
		}
	}
	return d
}

// intervalTotals gives, for each day on which the site has a whole interval of an hour or less, their vehicles.
func intervalTotals(site *study.Site) map[study.Date]float64 {
	totals := map[study.Date]float64{}
	for _, day := range site.Days() {
		sum, counted := 0.0, false
		for i := range day {
			if iv := &day[i]; iv.End-iv.Start <= study.Hour {
				sum, counted = sum+iv.Total(), counted || !iv.Partial
			}
		}
		if counted {
			totals[day[0].Day] = sum
		}
	}
	return totals
}

func busiest(totals map[study.Date]float64) (best study.Date) {
	most := -1.0
	for day, total := range totals {
		if total > most || (total == most && day < best) {
			best, most = day, total
		}
	}
	return best
}

// chooseDay picks one day for the corridor. A site that was not counted on it takes its own busiest day.
func (d *Demand) chooseDay() {
	choice := d.settings.DesignDay
	own, all := make([]map[study.Date]float64, len(d.order)), map[study.Date]float64{}
	for i, dd := range d.order {
		own[i] = intervalTotals(dd.Site)
		for day, total := range own[i] {
			if dd.used {
				all[day] += total
			}
		}
	}
	chosen := busiest(all)
	if _, counted := all[choice.Date]; choice.Date != 0 && !counted {
		d.Findings.Add(study.Invalid(choice.Source, "design_day", "demand.no-such-day", choice.Date.Arg()))
	} else if choice.Date != 0 {
		chosen = choice.Date
	}
	var elsewhen []string
	for i, dd := range d.order {
		if len(own[i]) == 0 {
			continue
		}
		if choice.WeekdayMean {
			dd.day = weekdayMean(dd.Site)
		}
		if dd.day == nil {
			day := chosen
			if _, counted := own[i][chosen]; !counted || choice.WeekdayMean {
				if day = busiest(own[i]); dd.used {
					elsewhen = append(elsewhen, dd.ID)
				}
			}
			days := dd.Days()
			dd.date, dd.day = day, days[slices.IndexFunc(days, func(ivs []study.Interval) bool { return ivs[0].Day == day })]
			for _, period := range d.settings.Periods {
				d.borrow(dd, period, days)
			}
		}
		dd.bars = appendBars(nil, dd.day)
	}
	if elsewhen != nil {
		d.Findings.Add(study.Remark(study.DefaultUsed, choice.Source, text.Msg("demand.own-day", text.Names(elsewhen)), elsewhen...))
	}
}

// borrow fills a period that the design day did not count from the day with its busiest hour, as
// when mornings and evenings were counted on different days.
func (d *Demand) borrow(dd *designDay, period study.Period, days [][]study.Interval) {
	touches := func(iv study.Interval) bool { return iv.End > period.Start && iv.Start < period.End }
	if slices.ContainsFunc(dd.day, func(iv study.Interval) bool { return touches(iv) && !iv.Partial && iv.End-iv.Start <= study.Hour }) {
		return
	}
	var best []study.Interval
	most := -1.0
	for _, day := range days {
		if peak, ok := busiestHour(appendBars(nil, day), period); ok && peak.Volume > most {
			best, most = day, peak.Volume
		}
	}
	if best == nil {
		return
	}
	dd.day = slices.DeleteFunc(slices.Clone(dd.day), touches)
	for _, iv := range best {
		if iv.Start >= period.Start && iv.End <= period.End {
			dd.day = append(dd.day, iv)
		}
	}
	slices.SortFunc(dd.day, func(a, b study.Interval) int { return int(a.Start - b.Start) })
	d.Findings.Add(study.Remark(study.DefaultUsed, best[0].Source(), text.Msg("demand.other-day", text.Str(dd.ID), text.Str(period.ID), best[0].Day.Arg()), dd.ID))
}

// weekdayMean averages each interval over the days from Monday to Friday that counted it whole.
func weekdayMean(site *study.Site) []study.Interval {
	var workdays []study.Interval
	for _, iv := range site.Intervals {
		if iv.Day.Workday() && !iv.Partial && iv.End-iv.Start <= study.Hour {
			workdays = append(workdays, iv)
		}
	}
	groups := study.GroupBy(workdays, func(iv *study.Interval) [2]study.Clock { return [2]study.Clock{iv.Start, iv.End} })
	slices.SortFunc(groups, func(a, b []study.Interval) int {
		if a[0].Start != b[0].Start {
			return int(a[0].Start - b[0].Start)
		}
		return int(a[0].End - b[0].End)
	})
	var mean []study.Interval
	for _, group := range groups {
		iv := group[0]
		if len(mean) > 0 && iv.Start < mean[len(mean)-1].End {
			continue // days counted in intervals of different lengths: the shorter stand
		}
		iv.Day, iv.Vehicles = 0, make([]float32, len(site.Streams))
		for k := range iv.Vehicles {
			sum := 0.0
			for i := range group {
				sum += float64(group[i].Vehicles[k])
			}
			iv.Vehicles[k] = float32(sum / float64(len(group)))
		}
		mean = append(mean, iv)
	}
	return mean
}

// chooseHours gives every site its hour in a period: the corridor's if it counted that one, else its own.
func (d *Demand) chooseHours(period study.Period, isCorridor bool) {
	var lists [][]results.Bar
	for _, dd := range d.order {
		if dd.used {
			lists = append(lists, dd.bars)
		}
	}
	start, common := commonHour(lists, period)
	if common = common && isCorridor && !d.settings.PerSitePeak; common {
		d.CommonStarts = append(d.CommonStarts, &start)
	} else {
		d.CommonStarts = append(d.CommonStarts, nil)
	}
	var apart []string
	for _, dd := range d.order {
		peak, ok := busiestHour(dd.bars, period)
		if ok && common && dd.used {
			shared := study.Period{ID: period.ID, Start: start, End: start + study.Hour}
			if inCommon, counted := busiestHour(dd.bars, shared); counted {
				peak = inCommon
			} else {
				apart = append(apart, dd.ID)
			}
		}
		if dd.hours = append(dd.hours, nil); ok {
			dd.hours[len(dd.hours)-1] = &peak
		}
	}
	if apart != nil {
		d.Findings.Add(study.Warn(study.MissingIntervals, d.design[apart[0]].Source, text.Msg("demand.own-hour", text.Names(apart), start.Arg()), apart...))
	}
}
