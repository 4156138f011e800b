package report

import (
	"cmp"
	"slices"
	"strconv"

	"corridor/pipeline/internal/report/chart"
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// mostFieldCharts keeps a study of many sites short; its tables still have them all.
const mostFieldCharts = 12

func (b *builder) field() {
	f := &b.results.Field
	if len(f.SpotSpeeds)+len(f.TravelTimes)+len(f.StoppedDelay)+len(f.Saturation) == 0 {
		return
	}
	b.section("field")
	if len(b.study.Periods) > 1 {
		b.aside("study.period", text.Str(b.periodName(b.study.Periods[0].ID)))
	}
	b.spotSpeeds(f.SpotSpeeds)
	b.travelTimes(f.TravelTimes)
	b.stoppedDelays(f.StoppedDelay)
	b.saturations(f.Saturation)
}

func sampleFields[Item any](p text.Printer, sample func(Item) *results.Sample) []sheet.Field[Item] {
	return []sheet.Field[Item]{
		field("site", text.Count, func(i Item) sheet.Cell { return sheet.Named(sample(i).ID, sample(i).Name(p)) }),
		field("n", text.Count, func(i Item) sheet.Cell { return sheet.Int(sample(i).N).Alert(sample(i).N < sample(i).NeededN) }),
		field("needed_n", text.Count, func(i Item) sheet.Cell { return sheet.Int(sample(i).NeededN) }),
	}
}

// distribution is one histogram of a field study.
type distribution struct {
	caption string
	bins    []results.Bin
}

// distributions draws histograms with their cumulative curves, and folds their figures into one table.
func (b *builder) distributions(list []distribution, axis string, q text.Quantity) {
	t := b.newTable(b.head("site", text.Count), b.head("from", q), b.head("to", q), b.head("n", text.Count), b.head("cumulative_pct", text.Percent))
	layout := "pair"
	if len(list) == 1 {
		layout = "stack"
	}
	b.nest(layout, "", func() {
		for _, d := range list[:min(len(list), mostFieldCharts)] {
			axes := chart.Axes{X: b.Heading(axis, q), Y: b.T("col.n")}
			bars, curve := chart.Series{Name: b.T("col.n"), Colour: chart.Plain}, chart.Series{Name: b.T("col.cumulative_pct"), Colour: chart.Accent}
			for i, bin := range d.bins {
				label := b.Number(b.Convert(bin.From, q), q.Decimals)
				if bin.To-bin.From != 1 {
					label += "–" + b.Number(b.Convert(bin.To, q), q.Decimals)
				}
				axes.Categories = append(axes.Categories, label)
				bars.Values, curve.Values = append(bars.Values, study.Some(bin.N)), append(curve.Values, study.Some(bin.CumulativePct))
				t.Add(sheet.Text(d.caption).If(i == 0), sheet.Num(bin.From), sheet.Num(bin.To), sheet.Num(bin.N), sheet.Num(bin.CumulativePct))
			}
			if len(d.bins) > 0 {
				b.chart(axis+": "+d.caption, chart.Histogram(axes, []chart.Series{bars}, curve))
			}
		}
	})
	b.figuresOf(axis, t)
}

func (b *builder) spotSpeedTable(list []results.SpotSpeeds) *sheet.Table {
	type s = *results.SpotSpeeds
	return sheet.Of(b.Printer, append(sampleFields(b.Printer, func(s s) *results.Sample { return &s.Sample }),
		field("mean_kmh", text.Speed, func(s s) sheet.Cell { return sheet.Num(s.MeanKmh) }),
		field("space_mean_kmh", text.Speed, func(s s) sheet.Cell { return sheet.Num(s.SpaceMeanKmh) }),
		field("sd_kmh", text.Speed, func(s s) sheet.Cell { return sheet.Opt(s.SDKmh) }),
		field("p15_kmh", text.Speed, func(s s) sheet.Cell { return sheet.Num(s.P15Kmh) }),
		field("p50_kmh", text.Speed, func(s s) sheet.Cell { return sheet.Num(s.P50Kmh) }),
		field("p85_kmh", text.Speed, func(s s) sheet.Cell { return sheet.Num(s.P85Kmh) }),
		field("free_flow_kmh", text.Speed, func(s s) sheet.Cell { return sheet.Opt(s.FreeFlowKmh) }),
		field("model_ffs_kmh", text.Speed, func(s s) sheet.Cell { return sheet.Opt(s.ModelFFSKmh) }),
	), pointers(list))
}

func (b *builder) spotSpeeds(list []results.SpotSpeeds) {
	if len(list) == 0 {
		return
	}
	b.heading(text.Capital(b.T("field.spot-speeds")))
	b.table(text.Capital(b.T("field.spot-speeds")), b.spotSpeedTable(list))
	b.aside("study.speeds")
	var charts []distribution
	for _, s := range list {
		charts = append(charts, distribution{s.ID, s.Histogram})
	}
	whole := text.Speed
	whole.Decimals = 0
	b.distributions(charts, b.T("axis.speed"), whole)
}

func (b *builder) travelTimeTable(list []results.TravelTimes) *sheet.Table {
	type t = *results.TravelTimes
	return sheet.Of(b.Printer, append(sampleFields(b.Printer, func(t t) *results.Sample { return &t.Sample }),
		field("mean_s", text.Seconds, func(t t) sheet.Cell { return sheet.Num(t.MeanS) }),
		field("ci95_s", text.Seconds, func(t t) sheet.Cell { return sheet.Opt(t.CI95S) }),
		field("stopped_s", text.Seconds, func(t t) sheet.Cell { return sheet.Num(t.StoppedS).If(t.StoppedS > 0) }),
		field("travel_speed_kmh", text.Speed, func(t t) sheet.Cell { return sheet.Num(t.TravelSpeedKmh) }),
		field("running_speed_kmh", text.Speed, func(t t) sheet.Cell { return sheet.Num(t.RunningSpeedKmh) }),
		field("congestion_index", text.Ratio, func(t t) sheet.Cell { return sheet.Opt(t.CongestionIndex) }),
		field("model_travel_time_s", text.Seconds, func(t t) sheet.Cell { return sheet.Opt(t.ModelS) }),
		field("gap_pct", text.WholePercent, func(t t) sheet.Cell { return sheet.Opt(t.GapPct) }),
	), pointers(list))
}

func (b *builder) travelTimes(list []results.TravelTimes) {
	if len(list) == 0 {
		return
	}
	b.heading(text.Capital(b.T("field.travel-times")))
	b.table(text.Capital(b.T("field.travel-times")), b.travelTimeTable(list))
	b.aside("study.times")
	axes := chart.Axes{X: b.T("col.segment"), Y: b.Symbol(text.Seconds)}
	series := []chart.Series{{Name: b.T("col.mean_s")}, {Name: b.T("col.stopped_s")}, {Name: b.T("col.model_travel_time_s")}}
	causes := b.newTable(b.head("segment", text.Count), b.head("cause", text.Count), b.head("stopped_s", text.Seconds), b.head("share_pct", text.WholePercent))
	for _, t := range list {
		axes.Categories = append(axes.Categories, t.ID)
		for i, v := range []study.Opt{study.Some(t.MeanS), {V: t.StoppedS, Set: t.StoppedS > 0}, t.ModelS} {
			series[i].Values = append(series[i].Values, v)
		}
		for _, c := range t.Causes {
			causes.Add(sheet.Text(t.ID), sheet.Text(cmp.Or(c.ID, b.T("study.no-cause"))), sheet.Num(c.StoppedS), sheet.Num(100*c.StoppedS/t.StoppedS))
		}
	}
	series = slices.DeleteFunc(series, func(s chart.Series) bool {
		return !slices.ContainsFunc(s.Values, func(v study.Opt) bool { return v.Set })
	})
	b.chart(b.T("fig.travel-times"), chart.Columns(axes, series))
	b.table(b.T("table.causes"), causes)
}

func (b *builder) stoppedDelayTable(list []results.StoppedDelay) *sheet.Table {
	type d = *results.StoppedDelay
	return sheet.Of(b.Printer, append(sampleFields(b.Printer, func(d d) *results.Sample { return &d.Sample }),
		field("stopped_veh_s", text.Count, func(d d) sheet.Cell { return sheet.Num(d.StoppedVehS) }),
		field("arrivals", text.Vehicles, func(d d) sheet.Cell { return sheet.Num(d.Arrivals) }),
		field("stopped_delay_s", text.Seconds, func(d d) sheet.Cell { return sheet.Num(d.DelayS) }),
		field("control_delay_s", text.Seconds, func(d d) sheet.Cell { return sheet.Num(d.ControlDelayS) }),
		field("model_delay_s", text.Seconds, func(d d) sheet.Cell { return sheet.Opt(d.ModelDelayS) }),
	), pointers(list))
}

func (b *builder) stoppedDelays(list []results.StoppedDelay) {
	if len(list) == 0 {
		return
	}
	b.heading(text.Capital(b.T("field.stopped-delay")))
	b.table(text.Capital(b.T("field.stopped-delay")), b.stoppedDelayTable(list))
	b.aside("study.delay")
	var charts []distribution
	for _, d := range list {
		charts = append(charts, distribution{d.Name(b.Printer), d.Histogram})
	}
	b.distributions(charts, b.T("axis.standing"), text.Vehicles)
}

func (b *builder) saturationTable(list []results.Saturation) *sheet.Table {
	type s = *results.Saturation
	return sheet.Of(b.Printer, append(sampleFields(b.Printer, func(s s) *results.Sample { return &s.Sample })[:2],
		field("sat_flow_vphpl", text.Flow, func(s s) sheet.Cell { return sheet.Num(s.SatFlowVPHPL) }),
		field("model_sat_flow_vphpl", text.Flow, func(s s) sheet.Cell { return sheet.Opt(s.ModelVPHPL) }),
		field("factor_mean", text.Factor, func(s s) sheet.Cell { return sheet.Num(s.FactorMean) }),
		field("factor_ci95", text.Factor, func(s s) sheet.Cell { return sheet.Opt(s.FactorCI95) }),
		field("factor_median", text.Factor, func(s s) sheet.Cell { return sheet.Num(s.FactorMedian) }),
		field("factor_geometric_mean", text.Factor, func(s s) sheet.Cell { return sheet.Num(s.FactorGeometric) }),
		field("factor_harmonic_mean", text.Factor, func(s s) sheet.Cell { return sheet.Num(s.FactorHarmonic) }),
		field("factor_sd", text.Factor, func(s s) sheet.Cell { return sheet.Opt(s.FactorSD) }),
		field("factor_skew", text.Ratio, func(s s) sheet.Cell { return sheet.Opt(s.FactorSkew) }),
	), pointers(list))
}

func (b *builder) saturations(list []results.Saturation) {
	if len(list) == 0 {
		return
	}
	b.heading(text.Capital(b.T("field.saturation")))
	t := b.saturationTable(list)
	var charts []distribution
	for i, s := range pointers(list) {
		if t.Rows[i].Strong = s.Site == ""; s.Site == "" {
			charts = append(charts, distribution{s.Name(b.Printer), s.Histogram})
		}
	}
	b.table(text.Capital(b.T("field.saturation")), t)
	b.aside("study.saturation", text.In(list[0].BaseVPHPL, text.Flow))
	for _, s := range list {
		if s.Site == "" && s.Movement == study.L {
			b.say("study.left-factor", text.Num(s.FactorMean, 3), text.Int(s.N), text.Str(strconv.FormatFloat(s.FactorMean, 'f', 2, 64)))
		}
	}
	b.distributions(charts, b.T("axis.factor"), text.Factor)
}
