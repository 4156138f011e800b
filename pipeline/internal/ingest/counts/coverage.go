package counts

import (
	"slices"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// part is an approach, or one of its movements, with the streams that would count it.
type part struct {
	study.Stream       // with no class
	own          []int // its streams
	wider        []int // those of a summary that holds it
}

// partsOf lists what can be missing from an interval. A file that leaves out its zeros may
// well lack a turn that is banned for some hours, so there only approaches and throughs count.
func (s *site) partsOf(kept []int) (parts []part) {
	for _, k := range kept {
		st := &s.streams[k]
		wanted := []study.Stream{{Approach: st.Approach, Label: st.Label, Turn: study.NoTurn}}
		if st.Turn == study.Through || (st.Turn != study.NoTurn && !st.sparse) {
			wanted = append(wanted, study.Stream{Approach: st.Approach, Label: st.Label, Turn: st.Turn})
		}
		for _, w := range wanted {
			if (w.Approach != 0 || w.Label != "") && !slices.ContainsFunc(parts, func(p part) bool { return p.Stream == w }) {
				parts = append(parts, part{Stream: w})
			}
		}
	}
	for i := range parts {
		p := &parts[i]
		for _, k := range kept {
			st := &s.streams[k]
			here := st.Approach == p.Approach && st.Label == p.Label
			if here && (p.Turn == study.NoTurn || st.Turn == p.Turn) {
				p.own = append(p.own, k)
			} else if (here && st.Turn == study.NoTurn) || (st.Approach == 0 && st.Label == "") {
				p.wider = append(p.wider, k)
			}
		}
	}
	return parts
}

func countedIn(iv *study.Interval, streams []int) (vehicles float64, counted bool) {
	for _, k := range streams {
		if v := iv.Vehicles[k]; v >= 0 {
			vehicles, counted = vehicles+float64(v), true
		}
	}
	return vehicles, counted
}

// markUncounted makes partial the intervals that have no row for an approach or movement which
// carries real traffic at other times, as when approaches were counted on different days.
// In a file that leaves out its zeros, it must be absent for an hour.
func (r *Reader) markUncounted(s *site, kept []int) {
	const leastShare, leastVeh = 0.03, 15 // so many are never absent by chance
	reported := false
	for _, p := range s.partsOf(kept) {
		own, all := 0.0, 0.0
		var absent []int
		for i := range s.intervals {
			iv := &s.intervals[i]
			if vehicles, counted := countedIn(iv, p.own); counted {
				total, _ := countedIn(iv, kept)
				own, all = own+vehicles, all+total
			} else if _, held := countedIn(iv, p.wider); !held && iv.End-iv.Start <= study.Hour {
				absent = append(absent, i)
			}
		}
		if own <= leastShare*all {
			continue
		}
		perOther := own / max(own, all-own)
		for len(absent) > 0 {
			n, expected, lasts := 0, 0.0, study.Clock(0)
			for ; n < len(absent) && absent[n] == absent[0]+n; n++ {
				iv := &s.intervals[absent[n]]
				others, _ := countedIn(iv, kept)
				expected, lasts = expected+perOther*others, lasts+iv.End-iv.Start
			}
			if first := &s.intervals[absent[0]]; expected >= leastVeh && (lasts >= study.Hour || !s.streams[p.own[0]].sparse) {
				for _, i := range absent[:n] {
					s.intervals[i].Partial = true
				}
				if !reported && first.Vehicles[p.own[0]] != missing { // where the file says so, the user knows
					reported = true
					m := text.Msg("counts.part-missing", text.Str(s.id), p.name(), first.Start.Arg(), first.Day.Arg())
					r.Findings.Add(study.Warn(study.MissingIntervals, first.Source(), m, s.id))
				}
			}
			absent = absent[n:]
		}
	}
}

func (p *part) name() text.Arg {
	name := text.Quote(p.Label)
	if p.Approach != 0 {
		name = p.Approach.Arg()
	}
	if p.Turn == study.NoTurn {
		return name
	}
	return text.Sub(text.Msg("place.group", name, text.Key("turns."+p.Turn.String())))
}
