// Package audit looks for what cannot be true in the data, and for what the reader must know
// about the results. It states facts, suggests no motive, and gathers the like into one finding.
package audit

import (
	"slices"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// mostVPHPL is above what any lane of a street carries, in car units.
const mostVPHPL = 2400

// Counts audits the counts by themselves, and against the lanes of the network.
func Counts(counts *study.Counts, network *study.Network) study.Findings {
	var found study.Findings
	junctions := network.Junctions()
	usual := usualHours(counts)
	for i := range counts.Sites {
		site := &counts.Sites[i]
		found.Add(gaps(site, usual)...)
		found.Add(multiples(site)...)
		if s := network.Segment(site.ID); s != nil && !slices.ContainsFunc(site.Streams, func(st study.Stream) bool { return st.Approach != s.Direction.Opposite() }) {
			found.Add(study.Warn(study.FlowImbalance, site.Source, text.Msg("audit.other-way", text.Str(s.ID), s.Direction.Arg(), s.Direction.Opposite().Arg()), s.ID))
		}
		found.Add(overfullLanes(site, counts.Classes, network, junctions)...)
	}
	found.Add(repeats(counts)...)
	return found
}

type hours struct{ start, end study.Clock }

// usualHours gives, for each day, the span that most sites counted, if more than one did.
func usualHours(counts *study.Counts) map[study.Date]hours {
	type dayHours struct {
		day study.Date
		hours
	}
	votes, usual := map[dayHours]int{}, map[study.Date]hours{}
	for i := range counts.Sites {
		for _, day := range counts.Sites[i].Days() {
			own := dayHours{day[0].Day, hours{day[0].Start, day[len(day)-1].End}}
			if votes[own]++; votes[own] > 1 && votes[own] > votes[dayHours{own.day, usual[own.day]}] {
				usual[own.day] = own.hours
			}
		}
	}
	return usual
}

// gaps finds intervals that are incomplete or absent. A pause of an hour or more is taken to be the
// plan of the count, as between a morning and an evening peak.
func gaps(site *study.Site, usual map[study.Date]hours) study.Findings {
	var first *study.Interval
	var firstAt study.Clock
	minutes := 0
	note := func(iv *study.Interval, from, to study.Clock) {
		if first == nil {
			first, firstAt = iv, from
		}
		minutes += int(to - from)
	}
	for _, day := range site.Days() {
		span, known := usual[day[0].Day]
		at := day[0].Start
		if known {
			at = span.start
		}
		for i := range day {
			iv := &day[i]
			if iv.Start > at && iv.Start-at < study.Hour {
				note(iv, at, iv.Start)
			}
			if at = iv.End; iv.Partial {
				note(iv, iv.Start, iv.End)
			}
		}
		if known && span.end > at && span.end-at < study.Hour {
			note(&day[len(day)-1], at, span.end)
		}
	}
	if first == nil {
		return nil
	}
	m := text.Msg("audit.missing", text.Str(site.ID), text.Int(minutes), firstAt.Arg(), first.Day.Arg())
	return study.Findings{study.Warn(study.MissingIntervals, first.Source(), m, site.ID)}
}

// multiples finds counts that all share a factor, as rates and expanded samples do.
func multiples(site *study.Site) study.Findings {
	const leastValues, leastDistinct, leastFactor = 40, 10, 4
	factor, values := 0, 0
	distinct := map[float32]bool{}
	for i := range site.Intervals {
		for _, v := range site.Intervals[i].Vehicles {
			if v == 0 {
				continue
			}
			for n := int(v); n != 0; {
				factor, n = n, factor%n
			}
			if values++; factor < leastFactor {
				return nil
			}
			distinct[v] = true
		}
	}
	if values < leastValues || len(distinct) < leastDistinct {
		return nil
	}
	return study.Findings{study.Warn(study.ImplausibleVolume, site.Source, text.Msg("audit.multiples", text.Str(site.ID), text.Int(factor)), site.ID)}
}

// overfullLanes finds the interval that most exceeds what the lanes can carry. Where the
// lanes are not known, an approach is allowed six, and a site without approaches twelve.
func overfullLanes(site *study.Site, classes []study.Class, network *study.Network, junctions []study.Junction) study.Findings {
	const unknownLanes, leastSmallPCE = 6, 0.5
	var lanes [study.NW + 1]float64
	for h := range lanes {
		lanes[h] = unknownLanes
	}
	lanes[0] = 2 * unknownLanes
	if s := network.Segment(site.ID); s != nil {
		lanes[0], lanes[s.Direction] = float64(s.Lanes), float64(s.Lanes)
	} else if i := slices.IndexFunc(junctions, func(j study.Junction) bool { return j.ID == site.ID }); i >= 0 {
		for k := range junctions[i].Approaches {
			a := &junctions[i].Approaches[k]
			lanes[a.Heading] = float64(a.LanesFor(study.AllTurns))
		}
	}
	weights := make([]float64, len(site.Streams))
	for k, s := range site.Streams {
		if weights[k] = 1 / lanes[s.Approach]; classes[s.Class].Kind == study.Small {
			weights[k] *= min(leastSmallPCE, classes[s.Class].PCE.Or(1))
		}
	}
	var worst *study.Interval
	worstVPHPL, n := 0.0, 0
	for i := range site.Intervals {
		iv := &site.Intervals[i]
		var perLane [len(lanes)]float64
		for k, v := range iv.Vehicles {
			perLane[site.Streams[k].Approach] += weights[k] * float64(v)
		}
		// A few minutes can run at saturation flow, so a short interval is judged as a quarter.
		if rate := slices.Max(perLane[:]) * 60 / float64(max(iv.End-iv.Start, study.Quarter)); rate > mostVPHPL {
			if n++; rate > worstVPHPL {
				worst, worstVPHPL = iv, rate
			}
		}
	}
	if worst == nil {
		return nil
	}
	m := text.Msg("audit.overfull-count", text.Str(site.ID), text.Num(worst.Total(), 0), worst.Start.Arg(), worst.Day.Arg(), text.Int(mostVPHPL), text.Int(n))
	return study.Findings{study.Warn(study.ImplausibleVolume, worst.Source(), m, site.ID)}
}
