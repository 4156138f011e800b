package counts

import (
	"slices"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// storeRow adds b.vehicles to the row's interval or, where each column is a day, to that of each day.
func (b *block) storeRow(t *target, at span, line int) {
	if b.days == nil {
		b.store(t, at, line, 0, len(t.streams))
	}
	for from, k := 0, 0; k < len(b.days); k++ {
		if k+1 == len(b.days) || b.days[k+1] != b.days[k] {
			b.store(t, span{b.days[k] + at.day - b.day, at.start, at.end}, line, from, k+1)
			from = k + 1
		}
	}
	size := len(t.site.intervals) * len(t.site.streams)
	if b.stored, t.site.size = b.stored+size-t.site.size, size; b.stored > MaxValues {
		b.stop(study.Invalid(b.sheet.At(line), "", "limit.counts", text.Int(MaxValues)).As(study.LimitExceeded))
	}
}

// store takes some value columns. Those that share a stream add up; a second row for it is a
// duplicate. Pedestrians make none, since their columns repeat in the block of every class.
func (b *block) store(t *target, at span, line, from, to int) {
	iv := t.site.interval(at, b.file, line)
	streams, vehicles := t.streams[from:to], b.vehicles[from:to]
	for k, s := range streams {
		if iv.Vehicles[s] >= 0 && vehicles[k] >= 0 && t.kinds[from+k] != study.Ignored {
			t.site.duplicate(b.sheet.At(line), iv, holds(iv, streams, vehicles))
			return
		}
	}
	for k, s := range streams {
		if v := vehicles[k]; iv.Vehicles[s] < 0 {
			iv.Vehicles[s] = v
		} else if v > 0 {
			iv.Vehicles[s] += v
		}
	}
}

// holds reports whether an interval already has these very vehicles.
func holds(iv *study.Interval, streams []int, vehicles []float32) bool {
	left := slices.Clone(iv.Vehicles)
	for k, s := range streams {
		left[s] -= max(0, vehicles[k])
	}
	return !slices.ContainsFunc(streams, func(s int) bool { return iv.Vehicles[s] >= 0 && left[s] != 0 })
}
