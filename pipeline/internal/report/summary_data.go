package report

import (
	"math"
	"slices"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// summariseCounts is the summary of a study that has no level of service.
func (b *builder) summariseCounts() {
	var site *results.Site
	var peak *results.Peak
	for _, s := range pointers(b.results.Counts) {
		for _, p := range pointers(s.DesignPeak) {
			if peak == nil || p.Volume > peak.Volume {
				site, peak = s, p
			}
		}
	}
	if peak != nil {
		cards := []item{{Title: b.T("col.peak_start"), Text: hourRange(peak.Start), Detail: site.ID}, {Title: b.T("col.peak_volume"), Text: b.Amount(peak.Volume, text.Flow)}}
		if peak.PHF.Set {
			cards = append(cards, item{Title: b.T("col.phf"), Text: b.Number(peak.PHF.V, 2)})
		}
		b.add(block{Kind: "cards", Items: cards})
		b.say("summary.counts", text.Str(site.ID), text.Int(int(math.Round(peak.Volume))), text.Str(hourRange(peak.Start)),
			text.Num(site.MeanDaily, 0), text.Short(math.Round(10*site.MeanHours)/10))
	}
	b.summariseField()
	b.say("summary.no-level")
}

// summariseField gives the main figure of each field study, for its first few sites.
func (b *builder) summariseField() {
	const mostSites = 4
	var items []item
	add := func(position int, key string, args ...text.Arg) {
		if position < mostSites {
			items = append(items, item{Text: b.T(key, args...)})
		}
	}
	f := &b.results.Field
	for i, s := range f.SpotSpeeds {
		add(i, "summary.speeds", text.Str(s.ID), text.In(s.MeanKmh, text.Speed), text.In(s.P85Kmh, text.Speed))
	}
	for i, t := range f.TravelTimes {
		add(i, "summary.travel", text.Str(t.ID), b.duration(t.MeanS), text.In(t.TravelSpeedKmh, text.Speed))
	}
	for i, d := range f.StoppedDelay {
		add(i, "summary.stopped", d.Name, text.In(d.DelayS, text.Seconds))
	}
	for _, s := range f.Saturation {
		if s.Site == "" {
			add(0, "summary.saturation", s.Movement.Arg(), text.In(s.SatFlowVPHPL, text.Flow))
		}
	}
	if items != nil {
		b.say("summary.field")
		b.add(block{Kind: "list", Items: items})
	}
}

// doubts are the findings that put the data itself in question.
var doubts = []study.Code{
	study.ImplausibleVolume, study.RepeatedCounts, study.TotalMismatch, study.DuplicateIntervals, study.OverlappingIntervals,
	study.CountExceedsCapacity, study.FlowImbalance, study.FieldMismatch, study.LengthMismatch, study.MissingIntervals, study.SimulationProblem,
}

func (b *builder) summariseQuality() {
	var kinds []text.Arg
	for _, code := range doubts {
		if slices.ContainsFunc(b.results.Findings, func(f results.Finding) bool {
			return f.Code == code && f.Severity == study.Warning && f.Scenario == nil
		}) {
			kinds = append(kinds, text.Key("code."+string(code)))
		}
	}
	if kinds != nil {
		b.add(block{Kind: "caution", Text: b.T("summary.doubts", text.List(kinds...), text.Key("section.quality"))})
	}
}
