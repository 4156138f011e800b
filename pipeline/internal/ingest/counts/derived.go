package counts

import (
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// dropDerivedColumns finds unknown columns that only number the rows, or sum them along or down.
func (r *Reader) dropDerivedColumns(s *site) {
	const leastRows = 4
	for k := range s.streams {
		if st := &s.streams[k]; !st.doubtful || st.dropped || len(s.intervals) < leastRows {
			continue
		}
		var numbered, along, down, rows int
		for i := 1; i < len(s.intervals); i++ {
			v, others := s.intervals[i].Vehicles, float32(0)
			for j := range v {
				if st := s.streams[j]; j != k && !st.dropped && (!st.doubtful || j < k) {
					others += max(0, v[j])
				}
			}
			step := v[k] - s.intervals[i-1].Vehicles[k]
			if others > 0 {
				rows++
				numbered, along, down = numbered+oneIf(step == 1), along+oneIf(v[k] == others), down+oneIf(step == others)
			}
		}
		if rows >= leastRows-1 && 5*max(numbered, along, down) >= 4*rows {
			r.drop(s, k)
		}
	}
}

func oneIf(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (r *Reader) drop(s *site, k int) {
	s.streams[k].dropped = true
	name := text.Str(r.classes[s.streams[k].Class].Name)
	r.Findings.Add(study.Remark(study.UnusedInput, study.Source{File: s.source.File}, text.Msg("read.columns-skipped", name)))
}

// dropKindTotals finds a class such as "Livianos" that only sums the other classes of its kind.
func (r *Reader) dropKindTotals(s *site) {
	for k, whole := range s.streams {
		broad := &r.classes[whole.Class]
		if broad.Family != string(broad.Kind) || whole.dropped {
			continue
		}
		var parts, small []int
		for j, st := range s.streams {
			if kind := r.classes[st.Class].Kind; j == k || st.dropped || st.Approach != whole.Approach || st.Label != whole.Label || st.Turn != whole.Turn {
				continue
			} else if kind == broad.Kind {
				parts = append(parts, j)
			} else if kind == study.Small {
				small = append(small, j)
			}
		}
		if len(parts) > 1 && (s.sums(k, parts) || s.sums(k, append(parts, small...))) {
			r.drop(s, k)
		}
	}
}

// sums reports whether stream k is the sum of the parts in nearly every interval that has traffic.
func (s *site) sums(k int, parts []int) bool {
	rows, equal := 0, 0
	for i := range s.intervals {
		v, sum := s.intervals[i].Vehicles, float32(0)
		for _, j := range parts {
			sum += max(0, v[j])
		}
		if v[k] > 0 {
			rows, equal = rows+1, equal+oneIf(v[k] == sum)
		}
	}
	return rows > 1 && 10*equal >= 9*rows
}

// neverFalls reports whether every stream rises all day, as a counter that is read but not reset does.
func neverFalls(day []study.Interval) bool {
	const leastIntervals = 16
	for i := 1; i < len(day); i++ {
		for k, v := range day[i].Vehicles {
			if v < day[i-1].Vehicles[k] {
				return false
			}
		}
	}
	return len(day) >= leastIntervals && day[len(day)-1].Total() > leastIntervals/2*max(1, day[0].Total())
}
