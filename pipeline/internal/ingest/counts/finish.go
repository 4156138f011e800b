package counts

import (
	"slices"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// finishSite removes what would be counted twice, and marks the intervals that are not whole.
func (r *Reader) finishSite(s *site) study.Site {
	s.sort()
	for i := range s.intervals {
		s.widen(&s.intervals[i])
	}
	if s.duplicates > 0 {
		key := "counts.duplicate"
		if s.conflicts > 0 {
			key = "counts.conflict"
		}
		args := append(s.firstDuplicate.Message.Args, text.Str(s.id), text.Int(s.duplicates))
		f := study.Warn(study.DuplicateIntervals, s.firstDuplicate.Source, text.Msg(key, args...), s.id)
		// So many are no slip: the rows are of different sites, days or directions, and half would be lost.
		if s.conflicts > 1 && 2*s.conflicts > len(s.intervals) {
			f.Severity = study.Error
		}
		r.Findings.Add(f)
	}
	s.nameThroughs()
	r.dropDerivedColumns(s)
	r.dropKindTotals(s)
	r.dropSummaries(s)

	out := study.Site{Source: s.source, ID: s.id, Intervals: s.intervals}
	var kept []int
	var ignored []string
	for k, st := range s.streams {
		c := &r.classes[st.Class]
		switch counted := !st.dropped && slices.ContainsFunc(s.intervals, func(iv study.Interval) bool { return iv.Vehicles[k] >= 0 }); {
		case counted && c.Kind != study.Ignored:
			kept, out.Streams, c.used = append(kept, k), append(out.Streams, st.Stream), true
		case counted && !slices.Contains(ignored, c.Name):
			ignored = append(ignored, c.Name)
		}
	}
	if ignored != nil {
		r.Findings.Add(study.Remark(study.UnusedInput, study.Source{File: s.source.File}, text.Msg("read.ignored", text.Names(ignored))))
	}
	if kept == nil {
		// Rows that could not be read have been reported already.
		if len(s.intervals) > 0 || !r.Findings.Failed() {
			r.Findings.Add(study.Warn(study.MissingIntervals, s.source, text.Msg("counts.empty", text.Str(s.id)), s.id))
		}
		return study.Site{}
	}
	r.markUncounted(s, kept)
	for _, day := range out.Days() {
		if s.settle(day, kept); neverFalls(day) {
			r.Findings.Add(study.Warn(study.ImplausibleVolume, day[0].Source(), text.Msg("counts.running"), s.id))
		}
	}
	out.Intervals = r.dropOverlaps(s)
	return out
}

// nameThroughs makes "norte-sur" the through movement at a site with turns such as "norte-este".
// Where the approach has a through movement already, it is the total of the approach.
func (s *site) nameThroughs() {
	var hasThrough [study.NW + 1]bool
	turning := false
	for _, st := range s.streams {
		turning, hasThrough[st.Approach] = turning || st.Turn != study.NoTurn, hasThrough[st.Approach] || st.Turn == study.Through
	}
	for k := range s.streams {
		if st := &s.streams[k]; turning && st.across && !hasThrough[st.Approach] {
			st.Turn = study.Through
		}
	}
}

// settle keeps the streams that count, and marks an interval partial when it lacks one that
// most of its day has.
func (s *site) settle(day []study.Interval, kept []int) {
	present := make([]int, len(kept))
	fine := 0
	for i := range day {
		if day[i].End-day[i].Start <= study.Hour {
			fine++
			for j, k := range kept {
				if day[i].Vehicles[k] >= 0 {
					present[j]++
				}
			}
		}
	}
	for i := range day {
		iv, counted := &day[i], false
		for j, k := range kept {
			v := iv.Vehicles[k]
			if v < 0 {
				notCounted := v == missing && present[j] > 0
				leftOut := !s.streams[k].sparse && 2*present[j] > fine && iv.End-iv.Start <= study.Hour
				iv.Partial = iv.Partial || notCounted || leftOut
			}
			iv.Vehicles[j], counted = max(0, v), counted || v >= 0
		}
		iv.Vehicles, iv.Partial = iv.Vehicles[:len(kept)], iv.Partial || !counted
	}
}

// covers reports whether stream a is b with some of its detail left out, as in a summary sheet.
func (r *Reader) covers(a, b *stream) bool {
	anyPlace := a.Approach == 0 && a.Label == ""
	return a.Stream != b.Stream && !b.dropped &&
		(anyPlace || (a.Approach == b.Approach && a.Label == b.Label)) && (a.Turn == study.NoTurn || a.Turn == b.Turn) &&
		(a.Class == b.Class || r.classes[a.Class].ID == study.Unclassified)
}

// dropSummaries checks a count against the more detailed ones of the same interval, and removes it.
func (r *Reader) dropSummaries(s *site) {
	parts := make([][]int, len(s.streams))
	for a := range s.streams {
		for b := range s.streams {
			if r.covers(&s.streams[a], &s.streams[b]) {
				parts[a] = append(parts[a], b)
			}
		}
	}
	// The least general first, so that a grand total does not count the subtotals.
	var order []int
	for a := range parts {
		if parts[a] != nil {
			order = append(order, a)
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return len(parts[a]) - len(parts[b]) })
	var bad mismatch
	var at study.Source
	for _, a := range order {
		for i := range s.intervals {
			v := s.intervals[i].Vehicles
			all, vehicles, detailed := 0.0, 0.0, false
			for _, b := range parts[a] {
				if all += float64(max(0, v[b])); v[b] >= 0 && r.classes[s.streams[b].Class].Kind != study.Ignored {
					vehicles, detailed = vehicles+float64(v[b]), true
				}
			}
			if stated := float64(v[a]); detailed && stated >= 0 {
				if !same(stated, all) && !same(stated, vehicles) {
					if bad.add(0, s.id, "", stated, vehicles); bad.n == 1 {
						at = s.intervals[i].Source()
					}
				}
				v[a] = unset
			}
		}
	}
	if bad.n > 0 {
		r.Findings.Add(totalMismatch(at, bad))
	}
}

// dropOverlaps keeps the shorter of intervals that overlap. A long one that short ones fill is
// a subtotal, and is checked.
func (r *Reader) dropOverlaps(s *site) []study.Interval {
	var bad mismatch
	var badAt study.Source
	var first *study.Finding
	overlaps := 0
	kept := s.intervals[:0]
	for _, day := range (&study.Site{Intervals: s.intervals}).Days() {
		if !overlapping(day) {
			kept = append(kept, day...)
			continue
		}
		byLength := slices.Clone(day)
		slices.SortStableFunc(byLength, func(a, b study.Interval) int { return int((a.End - a.Start) - (b.End - b.Start)) })
		var chosen []study.Interval
		for _, iv := range byLength {
			inside, sum, other := study.Clock(0), 0.0, -1
			for k := range chosen {
				if c := &chosen[k]; c.Start < iv.End && iv.Start < c.End {
					if other = k; c.Start >= iv.Start && c.End <= iv.End {
						inside, sum = inside+c.End-c.Start, sum+c.Total()
					}
				}
			}
			switch {
			case other < 0:
				chosen = append(chosen, iv)
			case same(sum, iv.Total()) && inside > 0:
			case inside == iv.End-iv.Start && iv.End-iv.Start >= study.Hour:
				if bad.add(0, s.id, "", iv.Total(), sum); bad.n == 1 {
					badAt = iv.Source()
				}
			default:
				if overlaps++; first == nil {
					first = &study.Finding{Source: iv.Source(), Message: text.Msg("", iv.Start.Arg(), iv.End.Arg(), chosen[other].Source().Arg())}
				}
			}
		}
		slices.SortFunc(chosen, func(a, b study.Interval) int { return int(a.Start - b.Start) })
		kept = append(kept, chosen...)
	}
	if bad.n > 0 {
		r.Findings.Add(totalMismatch(badAt, bad))
	}
	if first != nil {
		args := append(first.Message.Args, text.Str(s.id), text.Int(overlaps))
		r.Findings.Add(study.Warn(study.OverlappingIntervals, first.Source, text.Msg("counts.overlap", args...), s.id))
	}
	return kept
}

func overlapping(day []study.Interval) bool {
	for i := 1; i < len(day); i++ {
		if day[i].Start < day[i-1].End {
			return true
		}
	}
	return false
}
