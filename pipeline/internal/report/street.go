package report

import (
	"math"
	"slices"

	"corridor/pipeline/internal/report/chart"
	"corridor/pipeline/internal/report/diagram"
	"corridor/pipeline/internal/report/sheet"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

func (b *builder) corridor() {
	if len(b.base.Periods[0].Segments) == 0 {
		return
	}
	b.section("corridor")
	for _, p := range pointers(b.base.Periods) {
		b.diagram(b.during(b.T("fig.strip"), p), diagram.Strip(p, b.Printer))
		b.table(b.during(b.T("table.directions"), p), sheet.Of(b.Printer, b.directionFields(), pointers(p.Directions)))
		if hasBand(p) || !b.anyRetimed() {
			b.timeSpace(b.during(b.T("fig.time-space"), p), p)
		}
	}
}

func hasBand(p *results.Period) bool {
	return slices.ContainsFunc(p.Directions, func(d results.Direction) bool { return d.BandwidthS.Set })
}

func (b *builder) anyRetimed() bool {
	return slices.ContainsFunc(b.results.Scenarios, func(s results.Scenario) bool { return s.Retimed })
}

func (b *builder) timeSpace(caption string, p *results.Period) {
	if hasBand(p) {
		caption += ". " + b.T("fig.bands")
	} else {
		caption += ". " + b.T("fig.drifting")
	}
	b.diagram(caption, diagram.TimeSpace(p, b.Printer))
}

func (b *builder) segments() {
	if len(b.base.Periods[0].Segments) == 0 {
		return
	}
	b.section("segments")
	if b.base.StoppedDelay {
		b.say("segments.older")
	} else {
		b.say("segments.intro")
	}
	if slices.ContainsFunc(b.base.Periods[0].Segments, func(s results.Segment) bool {
		return s.Steps.FFSOrigin == results.Computed && s.Steps.SpeedLimitKmh.Origin != "" && s.FFSKmh > s.Steps.SpeedLimitKmh.Value
	}) {
		b.aside("segments.over-limit")
	}
	for _, p := range pointers(b.base.Periods) {
		b.table(b.during(b.T("table.segments"), p), sheet.Of(b.Printer, b.segmentFields(), pointers(p.Segments)))
		layout := "pair"
		if len(p.Segments) > 6*len(p.Directions) || len(p.Directions) == 1 {
			layout = "stack"
		}
		b.nest(layout, "", func() {
			for _, d := range p.Directions {
				b.speedProfile(p, d.ID)
			}
		})
	}
}

func (b *builder) speedProfile(p *results.Period, direction study.Heading) {
	axes := chart.Axes{X: b.T("col.segment"), Y: b.Symbol(text.Speed)}
	speeds := chart.Series{Name: b.T("col.travel_speed_kmh"), Colour: chart.Ink}
	var limits []results.Scale
	top := 0.0
	for _, s := range pointers(p.Segments) {
		if s.Direction != direction {
			continue
		}
		scale := s.LOSLimitsKmh
		for i := range scale {
			scale[i] = b.Convert(scale[i], text.Speed)
		}
		axes.Categories, limits = append(axes.Categories, s.ID+"\n"+string(s.LOS)), append(limits, scale)
		speeds.Values = append(speeds.Values, b.shown(s.TravelSpeedKmh, text.Speed))
		top = max(top, 1.1*scale[0], 1.05*b.Convert(s.TravelSpeedKmh, text.Speed))
	}
	b.chart(b.during(b.T("fig.speeds", direction.Arg()), p), chart.OnBands(axes, speeds, limits, 10*math.Ceil(top/10)))
}
