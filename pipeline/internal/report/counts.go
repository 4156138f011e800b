package report

import (
	"slices"

	"corridor/pipeline/internal/report/chart"
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Past these, the page shows the busiest sites and monthly means; the workbook has everything.
const (
	mostSites     = 24
	mostDays      = 31
	mostSiteLines = 10
)

// peakRow is one peak hour of a site: of a day, or of the design day when day is nil.
type peakRow struct {
	site *results.Site
	day  *results.Day
	peak *results.Peak
}

func (b *builder) peakFields() []sheet.Field[peakRow] {
	type r = peakRow
	peak := func(get func(*results.Peak) sheet.Cell) func(r) sheet.Cell {
		return func(r r) sheet.Cell {
			if r.peak == nil {
				return sheet.Cell{}
			}
			return get(r.peak)
		}
	}
	type p = *results.Peak
	return []sheet.Field[r]{
		field("period", text.Count, peak(func(p p) sheet.Cell { return sheet.Named(p.ID, b.periodName(p.ID)) })),
		field("peak_start", text.Count, peak(func(p p) sheet.Cell { return sheet.Named(p.Start.String(), hourRange(p.Start)) })),
		field("peak_volume", text.Flow, peak(func(p p) sheet.Cell { return sheet.Num(p.Volume) })),
		field("max_15min", text.Vehicles, peak(func(p p) sheet.Cell { return sheet.Opt(p.Max15Min) })),
		field("phf", text.Factor, peak(func(p p) sheet.Cell { return sheet.Opt(p.PHF) })),
	}
}

func siteField() sheet.Field[peakRow] {
	return field("site", text.Count, func(r peakRow) sheet.Cell { return sheet.Text(r.site.ID) })
}

// withPeaks gives a row for each peak, or one row without.
func withPeaks(rows []peakRow, site *results.Site, day *results.Day, peaks []results.Peak) []peakRow {
	if len(peaks) == 0 {
		return append(rows, peakRow{site, day, nil})
	}
	for _, p := range pointers(peaks) {
		rows = append(rows, peakRow{site, day, p})
	}
	return rows
}

// dayTable has every day of every site, with its peak hours.
func (b *builder) dayTable(sites []results.Site, peakFields []sheet.Field[peakRow]) *sheet.Table {
	var rows []peakRow
	for _, site := range pointers(sites) {
		for _, day := range pointers(site.Days) {
			rows = withPeaks(rows, site, day, day.Peaks)
		}
	}
	return sheet.Of(b.Printer, append([]sheet.Field[peakRow]{
		siteField(),
		field("date", text.Count, func(r peakRow) sheet.Cell { return b.dayCell(r.day.ID) }),
		field("hours", text.Tenths, func(r peakRow) sheet.Cell { return sheet.Num(r.day.Hours) }),
		field("total", text.Vehicles, func(r peakRow) sheet.Cell { return sheet.Num(r.day.Total) }),
	}, peakFields...), rows)
}

func (b *builder) siteTable(withPeriod bool) *sheet.Table {
	var rows []peakRow
	for _, site := range pointers(b.results.Counts) {
		rows = withPeaks(rows, site, nil, site.DesignPeak)
	}
	peaks := b.peakFields()
	if !withPeriod {
		peaks = peaks[1:]
	}
	return sheet.Of(b.Printer, append([]sheet.Field[peakRow]{
		siteField(),
		field("days", text.Count, func(r peakRow) sheet.Cell { return sheet.Int(len(r.site.Days)) }),
		field("mean_hours", text.Tenths, func(r peakRow) sheet.Cell { return sheet.Num(r.site.MeanHours) }),
		field("mean_daily", text.Vehicles, func(r peakRow) sheet.Cell { return sheet.Num(r.site.MeanDaily) }),
		field("aadt", text.Vehicles, func(r peakRow) sheet.Cell { return sheet.Opt(r.site.AADT) }),
	}, peaks...), rows)
}

func (b *builder) counts() {
	sites := pointers(b.results.Counts)
	if len(sites) == 0 {
		return
	}
	b.section("counts")
	switch i := slices.IndexFunc(sites, func(s *results.Site) bool { return s.DesignDay != nil && *s.DesignDay != 0 }); {
	case b.study.DesignDay.WeekdayMean:
		b.say("tally.weekday-mean")
	case i >= 0:
		b.say("tally.design-day", sites[i].DesignDay.Arg())
	}
	b.table(b.T("table.sites"), b.siteTable(len(b.study.Periods) > 1))
	if b.aside("tally.phf"); !slices.ContainsFunc(sites, func(s *results.Site) bool { return s.AADT.Set }) {
		b.aside("tally.no-aadt")
	}
	if len(sites) > mostSites {
		slices.SortStableFunc(sites, func(x, y *results.Site) int { return int(y.MeanDaily - x.MeanDaily) })
		sites = sites[:mostSites]
		b.aside("tally.busiest", text.Int(mostSites))
	}
	b.histograms(slices.DeleteFunc(slices.Clone(sites), func(s *results.Site) bool { return len(s.Intervals) == 0 }))
	b.countedTurns(sites)
	b.vehicleMix(sites)
	b.dailyTotals(sites[:min(len(sites), mostSiteLines)])
}

func (b *builder) histograms(sites []*results.Site) {
	layout := "pair"
	if len(sites) == 1 {
		layout = "stack"
	}
	var starts []study.Clock
	b.nest(layout, "", func() {
		for _, site := range sites {
			b.histogram(site)
			for _, bar := range site.Intervals {
				starts = append(starts, bar.Start)
			}
		}
	})
	slices.Sort(starts)
	starts = slices.Compact(starts)
	for part := range slices.Chunk(sites, 12) {
		t := b.newTable(b.head("start", text.Count))
		for _, start := range starts {
			t.Add(append([]sheet.Cell{sheet.Text(start.String())}, make([]sheet.Cell, len(part))...)...)
		}
		for k, site := range part {
			t.Columns = append(t.Columns, sheet.Column{Label: site.ID, Quantity: text.Vehicles})
			for _, bar := range site.Intervals {
				i, _ := slices.BinarySearch(starts, bar.Start)
				t.Rows[i].Cells[k+1] = sheet.Num(bar.Volume).If(bar.Volume > 0 || !bar.Partial)
			}
		}
		b.figuresOf(b.T("table.intervals"), t)
	}
}

func (b *builder) histogram(site *results.Site) {
	minutes := site.Intervals[0].End - site.Intervals[0].Start
	axes := chart.Axes{X: b.T("axis.hour"), Y: b.Symbol(text.Vehicles)}
	plain, peak := chart.Series{Name: b.T("tally.other-hours"), Colour: chart.Plain}, chart.Series{Name: b.T("col.peak_start"), Colour: chart.Accent}
	for i, bar := range site.Intervals {
		if i > 0 && bar.Start > site.Intervals[i-1].End { // leave a blank where nothing was counted
			axes.Categories = append(axes.Categories, "…")
			plain.Values, peak.Values = append(plain.Values, study.Opt{}), append(peak.Values, study.Opt{})
		}
		inPeak := slices.ContainsFunc(site.DesignPeak, func(p results.Peak) bool { return bar.Start >= p.Start && bar.End <= p.Start+study.Hour })
		counted := bar.Volume > 0 || !bar.Partial
		axes.Categories = append(axes.Categories, bar.Start.String())
		plain.Values = append(plain.Values, study.Opt{V: bar.Volume, Set: counted && !inPeak})
		peak.Values = append(peak.Values, study.Opt{V: bar.Volume, Set: inPeak})
	}
	b.chart(b.T("fig.histogram", text.Str(site.ID), text.Int(int(minutes))), chart.Histogram(axes, []chart.Series{plain, peak}, chart.Series{}))
}

func (b *builder) className(c *study.Class) string {
	if c.ID == study.Unclassified {
		return b.T("tally.unclassified")
	}
	return c.Name
}

func (b *builder) mixTable(sites []*results.Site) (*sheet.Table, []chart.Series) {
	t := b.newTable(b.head("site", text.Count))
	series := make([]chart.Series, len(b.results.Classes))
	for k, c := range pointers(b.results.Classes) {
		series[k].Name = b.className(c)
		t.Columns = append(t.Columns, sheet.Column{Key: c.ID + "_pct", Label: series[k].Name, Quantity: text.Percent})
	}
	for _, site := range sites {
		cells := []sheet.Cell{sheet.Text(site.ID)}
		for k, c := range b.results.Classes {
			sum := 0.0
			for _, day := range site.Days {
				sum += day.Classes[c.ID]
			}
			share := study.Opt{V: 100 * sum / max(1e-9, site.MeanDaily*float64(len(site.Days))), Set: site.MeanDaily > 0}
			cells, series[k].Values = append(cells, sheet.Opt(share)), append(series[k].Values, share)
		}
		t.Add(cells...)
	}
	return t, series
}

func (b *builder) vehicleMix(sites []*results.Site) {
	if len(b.results.Classes) < 2 {
		return
	}
	t, series := b.mixTable(sites)
	axes := chart.Axes{X: "%"}
	for _, site := range sites {
		axes.Categories = append(axes.Categories, site.ID)
	}
	b.chart(b.T("fig.mix"), chart.Rows(axes, series, 100))
	b.figuresOf(b.T("fig.mix"), t)
}

// dailyTotals shows each day or, in a long count, the mean day of each month.
func (b *builder) dailyTotals(sites []*results.Site) {
	bucket, caption := func(d study.Date) study.Date { return d }, b.T("fig.daily")
	buckets := func() (days []study.Date) {
		for _, site := range sites {
			for _, day := range site.Days {
				days = append(days, bucket(day.ID))
			}
		}
		slices.Sort(days)
		return slices.Compact(days)
	}
	days := buckets()
	if len(days) < 2 {
		return
	}
	label := func(d study.Date) string { return b.ShortDate(d.Time()) }
	if len(days) > mostDays {
		bucket, caption = func(d study.Date) study.Date { return d - study.Date(d.Time().Day()-1) }, b.T("fig.monthly")
		days, label = buckets(), func(d study.Date) string { return b.Month(d.Time()) }
	}
	axes := chart.Axes{X: b.T("col.date"), Y: b.Symbol(text.Vehicles)}
	t := b.newTable(b.head("date", text.Count))
	for _, d := range days {
		name := b.T("date.none")
		if d > 0 {
			name = label(d)
		}
		axes.Categories = append(axes.Categories, name)
		t.Add(sheet.Text(name))
	}
	var series []chart.Series
	for _, site := range sites {
		values, n := make([]study.Opt, len(days)), make([]float64, len(days))
		for _, day := range site.Days {
			i, _ := slices.BinarySearch(days, bucket(day.ID))
			n[i]++
			values[i] = study.Some(values[i].V + (day.Total-values[i].V)/n[i])
		}
		for i, v := range values {
			t.Rows[i].Cells = append(t.Rows[i].Cells, sheet.Opt(v))
		}
		series, t.Columns = append(series, chart.Series{Name: site.ID, Values: values}), append(t.Columns, sheet.Column{Label: site.ID, Quantity: text.Vehicles})
	}
	b.chart(caption, chart.Lines(axes, series))
	b.figuresOf(caption, t)
}
