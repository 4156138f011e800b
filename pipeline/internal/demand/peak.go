package demand

import (
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
)

// appendBars adds the intervals of a day that can be part of a peak hour: those of an hour or less.
func appendBars(list []results.Bar, day []study.Interval) []results.Bar {
	for i := range day {
		if iv := &day[i]; iv.End-iv.Start <= study.Hour {
			list = append(list, results.Bar{Start: iv.Start, End: iv.End, Volume: iv.Total(), Partial: iv.Partial})
		}
	}
	return list
}

// stretch sums the whole bars from first on that exactly fill a length of time. ok is false across a gap.
func stretch(list []results.Bar, first int, length study.Clock) (volume float64, end int, ok bool) {
	at, until := list[first].Start, list[first].Start+length
	for end = first; at < until; end++ {
		if end == len(list) || list[end].Start != at || list[end].Partial {
			return 0, 0, false
		}
		volume, at = volume+list[end].Volume, list[end].End
	}
	return volume, end, at == until
}

// peakFrom is the hour that starts with a bar. PHF = V/(4 × its busiest 15 minutes); data that
// cannot be cut into 15 minutes has none.
func peakFrom(list []results.Bar, first int, id string) (results.Peak, bool) {
	volume, end, ok := stretch(list, first, study.Hour)
	p := results.Peak{ID: id, Start: list[first].Start, Volume: volume}
	if !ok {
		return p, false
	}
	for i := first; i < end; i++ {
		if list[i].End-list[i].Start > study.Quarter {
			p.Max15Min = study.Opt{}
			break
		}
		if quarter, _, ok := stretch(list[:end], i, study.Quarter); ok {
			p.Max15Min = study.Some(max(p.Max15Min.V, quarter))
		}
	}
	if p.Max15Min.V > 0 {
		p.PHF = study.Some(min(1, volume/(4*p.Max15Min.V)))
	}
	return p, true
}

// hoursIn yields the start of each whole hour inside a period, with its volume.
func hoursIn(list []results.Bar, period study.Period) func(yield func(first int, volume float64) bool) {
	return func(yield func(int, float64) bool) {
		for i := range list {
			if list[i].Start < period.Start || list[i].Start+study.Hour > period.End {
				continue
			}
			if volume, _, ok := stretch(list, i, study.Hour); ok && !yield(i, volume) {
				return
			}
		}
	}
}

// tieVeh absorbs the rounding of mean counts, so that the earliest hour wins a tie.
const tieVeh = 1e-4

// busiestHour is the busiest 60 consecutive minutes inside a period, never across a gap.
func busiestHour(list []results.Bar, period study.Period) (results.Peak, bool) {
	best, most := -1, -1.0
	for first, volume := range hoursIn(list, period) {
		if volume > most+tieVeh {
			best, most = first, volume
		}
	}
	if best < 0 {
		return results.Peak{}, false
	}
	return peakFrom(list, best, period.ID)
}

// commonHour is the busiest hour of several sites together, among the hours that most of them counted whole.
func commonHour(sites [][]results.Bar, period study.Period) (start study.Clock, ok bool) {
	var counted [study.Midnight]int16
	var volumes [study.Midnight]float64
	for _, list := range sites {
		for first, volume := range hoursIn(list, period) {
			counted[list[first].Start]++
			volumes[list[first].Start] += volume
		}
	}
	for at := range study.Midnight {
		if counted[at] > counted[start] || (counted[at] == counted[start] && volumes[at] > volumes[start]+tieVeh) {
			start = at
		}
	}
	return start, counted[start] > 0
}
