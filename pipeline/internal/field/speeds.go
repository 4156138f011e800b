package field

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// spotSpeeds gives the time mean (arithmetic), the space mean (harmonic) and the percentiles.
// Free-flow speed is the mean of the vehicles more than 5 s behind another.
func spotSpeeds(rows []study.SpotSpeed, m Model) (out results.SpotSpeeds, ok bool) {
	const freeHeadwayS, toleranceKmh, leastN, binKmh = 5, 2, 30, 5
	out.ID, out.Name, out.Source = rows[0].Site, text.Str(rows[0].Site), rows[0].Source
	rows = slices.SortedFunc(slices.Values(rows), func(a, b study.SpotSpeed) int { return cmp.Compare(a.Kmh(), b.Kmh()) })
	var speeds, vehicles, free []float64
	for _, row := range rows {
		if n := row.Vehicles.Or(1); n > 0 {
			speeds, vehicles, free = append(speeds, row.Kmh()), append(vehicles, n), append(free, 0)
			if row.HeadwayS.V > freeHeadwayS {
				free[len(free)-1] = n
			}
		}
	}
	if speeds == nil {
		return out, false
	}
	out.N = int(floats.Sum(vehicles))
	out.MeanKmh, out.SpaceMeanKmh = stat.Mean(speeds, vehicles), stat.HarmonicMean(speeds, vehicles)
	if out.N > 1 {
		out.SDKmh = study.Some(stat.StdDev(speeds, vehicles))
	}
	out.P15Kmh, out.P50Kmh, out.P85Kmh = percentile(0.15, speeds, vehicles), percentile(0.5, speeds, vehicles), percentile(0.85, speeds, vehicles)
	out.NeededN, out.Histogram = neededN(out.SDKmh.V, toleranceKmh, leastN), histogram(speeds, vehicles, binKmh)
	if floats.Sum(free) > 0 {
		out.FreeFlowKmh = study.Some(stat.Mean(speeds, free))
	}
	if s := m.Segment(out.ID); s != nil {
		out.ModelFFSKmh = study.Some(s.FFSKmh)
	}
	return out, true
}

// travelTimes gives travel speed = length/mean travel time, and running speed without the time
// stopped. It asks for enough runs to know the mean within 15%, and at least three.
func travelTimes(runs []study.Run, m Model) results.TravelTimes {
	const leastRuns, tolerance = 3, 0.15
	out := results.TravelTimes{Sample: results.Sample{ID: runs[0].Segment, Name: text.Str(runs[0].Segment), Source: runs[0].Source, N: len(runs)}, Causes: []results.DelayCause{}}
	n := float64(len(runs))
	var length study.Opt
	var stops []study.TravelTime
	for _, run := range runs {
		out.RunsS, out.StoppedS, length = append(out.RunsS, run.TravelS), out.StoppedS+run.StoppedS/n, length.Else(run.LengthM)
		stops = append(stops, run.Rows...)
	}
	out.MeanS = stat.Mean(out.RunsS, nil)
	sd, interval := spread(out.RunsS)
	out.CI95S, out.NeededN, out.LengthM = interval, neededN(sd.V, tolerance*out.MeanS, leastRuns), length.V
	if s := m.Segment(out.ID); s != nil {
		out.LengthM = length.Or(s.LengthM)
		out.CongestionIndex = study.Some(out.MeanS / (3.6 * out.LengthM / s.FFSKmh))
		out.ModelS, out.GapPct = study.Some(s.TravelTimeS), study.Some(100*(s.TravelTimeS/out.MeanS-1))
	}
	out.TravelSpeedKmh, out.RunningSpeedKmh = 3.6*out.LengthM/out.MeanS, 3.6*out.LengthM/(out.MeanS-out.StoppedS)
	for _, rows := range study.GroupBy(stops, func(t *study.TravelTime) string { return t.Cause }) {
		cause := results.DelayCause{ID: rows[0].Cause}
		for _, row := range rows {
			cause.StoppedS += row.StoppedS.V / n
		}
		if cause.StoppedS > 0 {
			out.Causes = append(out.Causes, cause)
		}
	}
	slices.SortStableFunc(out.Causes, func(a, b results.DelayCause) int { return cmp.Compare(b.StoppedS, a.StoppedS) })
	return out
}
