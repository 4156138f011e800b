package ingest

import (
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

func fieldRows(f *study.Field) int {
	return len(f.SpotSpeeds) + len(f.TravelTimes) + len(f.StoppedDelay) + len(f.Saturation)
}

func (l *loader) readField(s *study.Study) {
	dir := l.subfolder(fieldNames)
	if dir == "" {
		return
	}
	files := l.findTables(dir, SpotSpeeds, TravelTimes, StoppedDelay, Saturation)
	f, network := &s.Field, &s.Base().Network
	f.SpotSpeeds = readTable[study.SpotSpeed](l, SpotSpeeds, files[0])
	f.TravelTimes = readTable[study.TravelTime](l, TravelTimes, files[1])
	f.StoppedDelay = readTable[study.StoppedSample](l, StoppedDelay, files[2])
	f.Saturation = readTable[study.SaturationCycle](l, Saturation, files[3])

	spelt := map[string]string{}
	respell := func(name *string) {
		if _, ok := spelt[*name]; !ok {
			spelt[*name] = spelling(*name, network)
		}
		*name = spelt[*name]
	}
	for i := range f.SpotSpeeds {
		const fastestKmh = 250
		row := &f.SpotSpeeds[i]
		if respell(&row.Site); !row.SpeedKmh.Set && (!row.DistanceM.Set || !row.TimeS.Set) {
			l.findings.Add(study.Invalid(row.Source, "speed_kmh", "field.speed"))
		} else if row.Kmh() > fastestKmh {
			l.findings.Add(study.Invalid(row.Source, "time_s", "field.too-fast", text.In(row.Kmh(), text.Speed)))
		}
	}
	for i := range f.TravelTimes {
		respell(&f.TravelTimes[i].Segment)
	}
	for i := range f.StoppedDelay {
		respell(&f.StoppedDelay[i].Site)
	}
	for i := range f.Saturation {
		const shortestHeadwayS = 0.3
		row := &f.Saturation[i]
		if respell(&row.Site); row.LastS-row.T4S < shortestHeadwayS*float64(row.LastPosition-4) {
			l.findings.Add(study.Invalid(row.Source, "last_s", "field.discharge", text.Short(row.LastS), text.Short(row.T4S)))
		}
	}
	l.checkRuns(f.TravelTimes, network)
	l.checkSamples(f.StoppedDelay)
}

func (l *loader) checkRuns(rows []study.TravelTime, network *study.Network) {
	hasLength := map[string]bool{}
	for _, row := range rows {
		hasLength[row.Segment] = hasLength[row.Segment] || row.LengthM.Set || l.lost(row.Segment, Segments, TravelTimes) || network.Segment(row.Segment) != nil
	}
	for _, run := range study.Runs(rows) {
		switch {
		case !hasLength[run.Segment]:
			hasLength[run.Segment] = true
			l.findings.Add(study.Invalid(run.Source, "segment", "field.length", text.Quote(run.Segment)))
		case l.lost(run.Segment, TravelTimes):
		case run.TravelS == 0:
			l.findings.Add(study.Invalid(run.Source, "travel_s", "cell.blank"))
		case run.StoppedS >= run.TravelS:
			l.findings.Add(study.Invalid(run.Source, "stopped_s", "field.stopped", text.Short(run.StoppedS), text.Short(run.TravelS)))
		}
	}
}

func (l *loader) checkSamples(rows []study.StoppedSample) {
	for _, samples := range study.GroupBy(rows, (*study.StoppedSample).Place) {
		arrivals, first := 0.0, samples[0]
		for _, row := range samples {
			arrivals += row.Arrivals.V
		}
		if !first.IntervalS.Set {
			l.findings.Add(study.Invalid(first.Source, "interval_s", "cell.blank"))
		}
		if arrivals == 0 && !l.lost(first.Site, StoppedDelay) {
			l.findings.Add(study.Invalid(first.Source, "arrivals", "field.arrivals", text.Quote(first.Site)))
		}
	}
}
