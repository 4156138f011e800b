// Package field gives the statistics of field studies, and sets them beside the model.
package field

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// Model is what the measurements are compared with: the first period of the study itself.
type Model struct {
	*results.Period
	StoppedDelay     bool
	BaseSatFlowVPHPL float64
}

// Analyse summarises every field study.
func Analyse(f *study.Field, m Model) results.Field {
	out := results.Field{
		SpotSpeeds: []results.SpotSpeeds{}, TravelTimes: []results.TravelTimes{},
		StoppedDelay: []results.StoppedDelay{}, Saturation: []results.Saturation{},
	}
	for _, rows := range study.GroupBy(f.SpotSpeeds, func(s *study.SpotSpeed) string { return s.Site }) {
		if speeds, ok := spotSpeeds(rows, m); ok {
			out.SpotSpeeds = append(out.SpotSpeeds, speeds)
		}
	}
	for _, runs := range study.GroupBy(study.Runs(f.TravelTimes), func(r *study.Run) string { return r.Segment }) {
		out.TravelTimes = append(out.TravelTimes, travelTimes(runs, m))
	}
	for _, rows := range study.GroupBy(f.StoppedDelay, (*study.StoppedSample).Place) {
		out.StoppedDelay = append(out.StoppedDelay, stoppedDelay(rows, m))
	}
	for _, rows := range study.GroupBy(f.Saturation, func(c *study.SaturationCycle) string { return c.Site + "-" + c.Movement.String() }) {
		out.Saturation = append(out.Saturation, saturation(rows, rows[0].Site, m))
	}
	for _, rows := range study.GroupBy(f.Saturation, func(c *study.SaturationCycle) study.Turns { return c.Movement }) {
		out.Saturation = append(out.Saturation, saturation(rows, "", m))
	}
	return out
}

// spread gives the sample deviation and half the 95% interval of the mean, by Student's t.
// One value has neither.
func spread(values []float64) (sd, halfInterval study.Opt) {
	n := float64(len(values))
	if n < 2 {
		return sd, halfInterval
	}
	s := stat.StdDev(values, nil)
	return study.Some(s), study.Some(distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * s / math.Sqrt(n))
}

// neededN is n = (1.96 s/e)², and at least the method's minimum.
func neededN(sd, tolerance float64, least int) int {
	root := 1.96 * sd / tolerance
	return max(least, int(math.Ceil(root*root-1e-9)))
}

// percentile interpolates between the ranks of sorted values that stand weights times each,
// as a spreadsheet's PERCENTILE does.
func percentile(p float64, sorted, weights []float64) float64 {
	at := func(rank float64) float64 {
		for i, w := range weights {
			if rank -= w; rank < 0 {
				return sorted[i]
			}
		}
		return sorted[len(sorted)-1]
	}
	whole, part := math.Modf(p * (floats.Sum(weights) - 1))
	return at(whole) + part*(at(whole+1)-at(whole))
}

func ones(n int) []float64 { return slices.Repeat([]float64{1}, n) }

// histogram uses bins of the given width, doubled until 25 of them hold the values.
func histogram(values, weights []float64, width float64) []results.Bin {
	const mostBins, rounding = 25, 1e-9
	low, high := slices.Min(values), slices.Max(values)
	for (high-low)/width >= mostBins {
		width *= 2
	}
	index := func(v float64) int { return int(math.Floor(v/width + rounding)) }
	first := index(low)
	bins := make([]results.Bin, index(high)-first+1)
	for i, v := range values {
		bins[index(v)-first].N += weights[i]
	}
	sum, total := 0.0, floats.Sum(weights)
	for i := range bins {
		sum += bins[i].N
		bins[i].From, bins[i].To, bins[i].CumulativePct = float64(first+i)*width, float64(first+i+1)*width, 100*sum/total
	}
	return bins
}
