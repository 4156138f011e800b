package field

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/stat"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// stoppedDelay is d = interval × Σ stopped / arrivals. A blank interval repeats the one above.
func stoppedDelay(rows []study.StoppedSample, m Model) results.StoppedDelay {
	const leastSamples = 60
	first := &rows[0]
	out := results.StoppedDelay{Sample: results.Sample{ID: first.Place(), Source: first.Source, NeededN: leastSamples}, Histogram: []results.Bin{}}
	if out.Name = text.Str(first.Site); first.Approach != 0 {
		out.Name = text.Sub(text.Msg("place.group", out.Name, first.Approach.Arg()))
	}
	var standing []float64
	intervalS := 0.0
	for _, row := range rows {
		intervalS = row.IntervalS.Or(intervalS)
		if out.Arrivals += row.Arrivals.V; row.Stopped.Set {
			standing, out.StoppedVehS = append(standing, row.Stopped.V), out.StoppedVehS+intervalS*row.Stopped.V
		}
	}
	if out.N = len(standing); out.N > 0 {
		out.Histogram = histogram(standing, ones(out.N), 1)
	}
	out.DelayS = out.StoppedVehS / out.Arrivals
	out.ControlDelayS = curve.TotalPerStopped * out.DelayS

	node, approach := first.Site, first.Approach
	if s := m.Segment(first.Site); s != nil {
		node, approach = s.To, s.Approach
	}
	if n := m.Node(node); n != nil && approach == 0 {
		out.ModelDelayS = n.DelayS
	} else if n != nil && n.Approach(approach) != nil {
		out.ModelDelayS = n.Approach(approach).DelayS
	}
	if m.StoppedDelay {
		out.ModelDelayS.V *= curve.TotalPerStopped
	}
	return out
}

// saturation takes, for each cycle, h = (last - t4)/(position - 4) and the factor (3600/h)/s0.
// The saturation flow is 3600/mean(h). site is blank for all the sites together.
func saturation(rows []study.SaturationCycle, site string, m Model) results.Saturation {
	const leastCycles, binWidth = 15, 0.025
	movement := rows[0].Movement
	out := results.Saturation{
		Sample: results.Sample{ID: cmp.Or(site, "all") + "-" + movement.String(), Source: rows[0].Source, N: len(rows), NeededN: leastCycles},
		Site:   site, Movement: movement, BaseVPHPL: m.BaseSatFlowVPHPL,
	}
	place := text.Str(site)
	if site == "" {
		place = text.Key("study.all-sites")
	}
	out.Name = text.Sub(text.Msg("place.group", place, movement.Arg()))
	headways, factors := make([]float64, len(rows)), make([]float64, len(rows))
	for i, row := range rows {
		headways[i] = (row.LastS - row.T4S) / float64(row.LastPosition-4)
		factors[i] = 3600 / headways[i] / m.BaseSatFlowVPHPL
	}
	slices.Sort(factors)
	out.HeadwayS = stat.Mean(headways, nil)
	out.SatFlowVPHPL = 3600 / out.HeadwayS
	out.FactorMean, out.FactorMedian = stat.Mean(factors, nil), percentile(0.5, factors, ones(len(rows)))
	out.FactorGeometric, out.FactorHarmonic = stat.GeometricMean(factors, nil), stat.HarmonicMean(factors, nil)
	if out.FactorSD, out.FactorCI95 = spread(factors); len(rows) > 2 && out.FactorSD.V > 1e-9 {
		out.FactorSkew = study.Some(stat.Skew(factors, nil))
	}
	out.Histogram = histogram(factors, ones(len(rows)), binWidth)
	out.ModelVPHPL = modelSaturation(site, movement, m)
	return out
}

// modelSaturation is the mean per lane of the groups with just that movement, at a node or at the end of a
// segment. A left that waits for gaps has no rate that a queue's discharge would measure.
func modelSaturation(site string, movement study.Turns, m Model) study.Opt {
	var only study.Heading
	if s := m.Segment(site); s != nil {
		site, only = s.To, s.Approach
	}
	n := m.Node(site)
	if n == nil {
		return study.Opt{}
	}
	flow, lanes := 0.0, 0.0
	for a, g := range n.Groups {
		if g.ID == movement && g.SatFlowVPH.Set && g.Signal.Permitted == nil && (only == 0 || a.ID == only) {
			flow, lanes = flow+g.SatFlowVPH.V, lanes+float64(g.Lanes)
		}
	}
	return study.Opt{V: curve.Share(flow, lanes), Set: lanes > 0}
}
