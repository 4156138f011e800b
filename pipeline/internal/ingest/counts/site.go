package counts

import (
	"slices"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// Marks in an interval's vehicles while it is being read.
const (
	unset   = -1 // no row gave this stream
	missing = -2 // a row said that it was not counted
)

type stream struct {
	study.Stream
	doubtful bool // its column may be no count at all
	dropped  bool
	across   bool // its label is like "norte-sur"
	sparse   bool // its file leaves out rows of zero
}

// site gathers the intervals of one place.
type site struct {
	id        string
	source    study.Source
	streams   []stream
	byStream  map[study.Stream]int
	intervals []study.Interval
	bySpan    map[span]int32 // built only once rows come out of order
	arena     []float32
	size      int // what it adds to Reader.stored

	duplicates, conflicts int
	firstDuplicate        study.Finding
}

type siteSet struct {
	list []*site
	byID map[string]*site
}

// get finds a site whatever its letter case, or adds it.
func (set *siteSet) get(id string, at study.Source) *site {
	if s := set.find(id); s != nil {
		return s
	}
	s := &site{id: id, source: at, byStream: map[study.Stream]int{}}
	if n := len(set.list); n > 0 { // the sites of a file are mostly counted for as long as each other
		s.intervals = make([]study.Interval, 0, len(set.list[n-1].intervals))
	}
	set.add(s)
	return s
}

func (set *siteSet) find(id string) *site { return set.byID[table.SameName(id)] }

func (set *siteSet) add(s *site) {
	if set.byID == nil {
		set.byID = map[string]*site{}
	}
	set.list, set.byID[table.SameName(s.id)] = append(set.list, s), s
}

func (s *site) stream(st stream) int {
	i, ok := s.byStream[st.Stream]
	if !ok {
		i = len(s.streams)
		s.streams, s.byStream[st.Stream] = append(s.streams, st), i
	}
	return i
}

func spanOf(iv *study.Interval) span { return span{iv.Day, iv.Start, iv.End} }

// interval finds or adds an interval, with room for every stream.
func (s *site) interval(at span, file *string, line int) *study.Interval {
	n := len(s.intervals)
	i := n
	switch {
	case n > 0 && spanOf(&s.intervals[n-1]) == at:
		i = n - 1
	case n == 0 || (s.bySpan == nil && spanOf(&s.intervals[n-1]).before(at)):
	default:
		if s.bySpan == nil {
			s.bySpan = make(map[span]int32, n)
			for k := range s.intervals {
				s.bySpan[spanOf(&s.intervals[k])] = int32(k)
			}
		}
		if k, ok := s.bySpan[at]; ok {
			i = int(k)
		} else {
			s.bySpan[at] = int32(n)
		}
	}
	if i == n {
		if n == cap(s.intervals) {
			s.intervals = slices.Grow(s.intervals, max(64, n))
		}
		s.intervals = append(s.intervals, study.Interval{Day: at.day, Start: at.start, End: at.end, File: file, Line: int32(line)})
	}
	s.widen(&s.intervals[i])
	return &s.intervals[i]
}

func (s *site) widen(iv *study.Interval) {
	n := len(s.streams)
	if iv.Vehicles == nil {
		if len(s.arena) < n {
			s.arena = make([]float32, n*min(4096, 16+len(s.intervals)))
		}
		iv.Vehicles, s.arena = s.arena[:0:n], s.arena[n:]
	}
	for len(iv.Vehicles) < n {
		iv.Vehicles = append(iv.Vehicles, unset)
	}
}

func (s *site) duplicate(at study.Source, first *study.Interval, identical bool) {
	if s.duplicates++; !identical {
		s.conflicts++
	}
	if s.duplicates == 1 || (!identical && s.conflicts == 1) {
		s.firstDuplicate = study.Finding{Source: at, Message: text.Msg("", max(0, first.Start).Arg(), first.Day.Arg(), first.Source().Arg())}
	}
}

// finish gives the file's intervals their lengths, and adds its sites to those of the other files.
func (f *fileReader) finish() {
	if f.stopped {
		return
	}
	for _, s := range f.own.list {
		f.inferLengths(s)
		for k := range s.streams {
			s.streams[k].sparse = !f.sawZero && !f.wide
		}
		if known := f.sites.find(s.id); known != nil {
			known.absorb(s)
		} else {
			f.sites.add(s)
		}
	}
	if !f.sawZero && !f.wide && slices.ContainsFunc(f.own.list, func(s *site) bool { return len(s.streams) > 1 }) {
		f.say(text.Msg("read.sparse"))
	}
}

func (s *site) sort() {
	order := func(a, b study.Interval) int {
		if a.Day != b.Day {
			return int(a.Day - b.Day)
		} else if a.Start != b.Start {
			return int(a.Start - b.Start)
		}
		return int(a.End - b.End)
	}
	if s.bySpan != nil {
		slices.SortFunc(s.intervals, order)
	}
	s.bySpan = nil
}

// inferLengths completes intervals that gave one time only, with the usual step between the times of their day.
func (f *fileReader) inferLengths(s *site) {
	s.sort()
	open := func(iv study.Interval) bool { return iv.End == 0 || iv.Start < 0 }
	if !slices.ContainsFunc(s.intervals, open) {
		return
	}
	usual := usualStep(s.intervals)
	if usual == 0 {
		usual = study.Quarter
		f.announce(study.Interpreted, s.source, text.Msg("read.step-assumed"))
	}
	f.say(text.Msg("read.step", text.Int(int(usual))))
	for _, day := range (&study.Site{Intervals: s.intervals}).Days() {
		step := usual
		if own := usualStep(day); len(day) > 4 && own > 0 && own <= study.Hour {
			step = own
		}
		for i := range day {
			if iv := &day[i]; iv.Start < 0 {
				iv.Start = max(0, iv.End-step)
			} else if iv.End == 0 {
				iv.End = iv.Start + step
			}
		}
	}
	s.bySpan = map[span]int32{} // out of order, perhaps
	s.sort()
}

func usualStep(intervals []study.Interval) (step study.Clock) {
	var seen [study.Midnight + 1]int32
	at := func(iv *study.Interval) study.Clock {
		if iv.Start < 0 {
			return iv.End
		}
		return iv.Start
	}
	for i := 1; i < len(intervals); i++ {
		if gap := at(&intervals[i]) - at(&intervals[i-1]); gap > 0 && intervals[i].Day == intervals[i-1].Day {
			if seen[gap]++; step == 0 || seen[gap] > seen[step] || (seen[gap] == seen[step] && gap < step) {
				step = gap
			}
		}
	}
	return step
}

// absorb adds the same site's intervals from another file.
func (s *site) absorb(other *site) {
	position := make([]int, len(other.streams))
	for k, st := range other.streams {
		position[k] = s.stream(st)
	}
	if s.duplicates == 0 {
		s.firstDuplicate = other.firstDuplicate
	}
	s.duplicates, s.conflicts = s.duplicates+other.duplicates, s.conflicts+other.conflicts
	for i := range other.intervals {
		from := &other.intervals[i]
		iv := s.interval(spanOf(from), from.File, int(from.Line))
		repeated, identical := false, true
		for k, v := range from.Vehicles {
			if old := &iv.Vehicles[position[k]]; *old >= 0 && v >= 0 {
				repeated, identical = true, identical && *old == v
			} else if *old < 0 && v != unset {
				*old = v
			}
		}
		if repeated {
			s.duplicate(from.Source(), iv, identical)
		}
	}
}
