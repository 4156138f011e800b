package audit

import (
	"cmp"
	"slices"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// series is the intervals of one site on one day.
type series struct {
	site      *study.Site
	intervals []study.Interval
	motor     []int // the streams of motor vehicles, in an order that sites share
}

// busyVeh is the least total at which two equal intervals are no coincidence.
const busyVeh = 20

// repeats finds days, at one site or two, whose counts are the same or differ by a constant.
func repeats(counts *study.Counts) study.Findings {
	const mostFindings = 20
	var all []series
	for i := range counts.Sites {
		site := &counts.Sites[i]
		motor := motorStreams(site, counts.Classes)
		for _, day := range site.Days() {
			if len(day) >= leastRepeats {
				all = append(all, series{site, day, motor})
			}
		}
	}
	var found study.Findings
	for _, pair := range candidates(all) {
		if f, ok := compare(&all[pair[0]], &all[pair[1]]); ok {
			if len(found) == mostFindings {
				return append(found, study.Warn(study.RepeatedCounts, f.Source, text.Msg("audit.more-repeats")))
			}
			found.Add(f)
		}
	}
	return found
}

func motorStreams(site *study.Site, classes []study.Class) []int {
	var streams []int
	for k, s := range site.Streams {
		if classes[s.Class].Family != "bicycle" {
			streams = append(streams, k)
		}
	}
	slices.SortFunc(streams, func(a, b int) int {
		x, y := site.Streams[a], site.Streams[b]
		return cmp.Or(cmp.Compare(x.Approach, y.Approach), cmp.Compare(x.Label, y.Label), cmp.Compare(x.Turn, y.Turn), cmp.Compare(x.Class, y.Class))
	})
	return streams
}

func (s *series) total(i int) (sum float32) {
	for _, k := range s.motor {
		sum += s.intervals[i].Vehicles[k]
	}
	return sum
}

// candidates gives the pairs worth comparing: all of them in a small study and, in a large one,
// those whose totals rise and fall alike through some run of eight intervals.
func candidates(all []series) (pairs [][2]int) {
	const fewSeries, run = 100, 8
	if len(all) <= fewSeries {
		for b := range all {
			for a := range b {
				pairs = append(pairs, [2]int{a, b})
			}
		}
		return pairs
	}
	first := map[uint64]int32{}
	for b := range all {
		s := &all[b]
		for i := 0; i+run <= len(s.intervals); i++ {
			if s.intervals[i].Start%(run*study.Quarter) != 0 || s.total(i) < busyVeh {
				continue
			}
			shape, base := uint64(s.intervals[i].Start), s.total(i)
			for k := i + 1; k < i+run; k++ {
				shape = shape*0x9e3779b97f4a7c15 + uint64(int64(s.total(k)-base))
			}
			if a, seen := first[shape]; !seen {
				first[shape] = int32(b)
			} else if pair := [2]int{int(a), b}; !slices.Contains(pairs[max(0, len(pairs)-12):], pair) {
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs
}

const leastRepeats = 6

// compare looks for one difference that every stream shows in many intervals. With fewer than four
// streams a match is common by chance, so the matches must then come in one unbroken run.
func compare(a, b *series) (study.Finding, bool) {
	if len(a.motor) != len(b.motor) || len(a.motor) == 0 {
		return study.Finding{}, false
	}
	type tally struct{ all, withBicycles, telling, run, longest, last, firstAt int }
	byShift := map[float32]*tally{}
	common := 0
	for i, k := 0, 0; i < len(a.intervals) && k < len(b.intervals); {
		x, y := &a.intervals[i], &b.intervals[k]
		if x.Start != y.Start {
			if x.Start < y.Start {
				i++
			} else {
				k++
			}
			continue
		}
		common++
		if shift, moving, ok := constantShift(a, b, x, y); ok && !x.Partial && !y.Partial {
			if byShift[shift] == nil {
				byShift[shift] = &tally{firstAt: k, last: -1}
			}
			t := byShift[shift]
			// A flat series repeats itself, and tells nothing.
			if t.all++; a.total(i) >= busyVeh && (i == 0 || a.total(i) != a.total(i-1)) {
				if t.last != common-1 {
					t.run = 0
				}
				t.run++
				if t.longest = max(t.longest, t.run); moving >= 4 {
					t.telling++
				}
			}
			if t.last = common; x.Total() == y.Total() {
				t.withBicycles++
			}
		}
		i, k = i+1, k+1
	}
	var best *tally
	var shift float32
	for s, t := range byShift {
		if (t.telling >= leastRepeats || t.longest >= leastRepeats+2) && (best == nil || t.all > best.all || (t.all == best.all && s < shift)) {
			best, shift = t, s
		}
	}
	if best == nil {
		return study.Finding{}, false
	}
	if shift < 0 {
		a, b, shift, best.firstAt = b, a, -shift, 0
	}
	key, n := "audit.shifted", best.all
	if shift == 0 && 2*best.withBicycles >= best.all {
		key, n = "audit.identical", best.withBicycles
	} else if shift == 0 {
		key = "audit.identical-motor"
	}
	m := text.Msg(key, text.Str(a.site.ID), a.intervals[0].Day.Arg(), text.Str(b.site.ID), b.intervals[0].Day.Arg(),
		text.Int(n), text.Int(common), text.Short(float64(shift)))
	return study.Warn(study.RepeatedCounts, b.intervals[best.firstAt].Source(), m, slices.Compact([]string{a.site.ID, b.site.ID})...), true
}

// constantShift gives y - x if it is the same in every stream that has traffic, and how many have.
func constantShift(a, b *series, x, y *study.Interval) (shift float32, moving int, ok bool) {
	for j := range a.motor {
		from, to := x.Vehicles[a.motor[j]], y.Vehicles[b.motor[j]]
		if from == 0 && to == 0 {
			continue
		}
		if moving++; moving > 1 && to-from != shift {
			return 0, 0, false
		}
		shift = to - from
	}
	return shift, moving, moving > 0 && x.End == y.End
}
