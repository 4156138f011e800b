package counts

import (
	"slices"
	"strings"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
)

// dial is how a block uses the 12-hour clock. The zero value needs no help: it is the 24-hour
// clock, or says a.m. or p.m. at every time.
type dial struct {
	bare   bool // nothing tells morning from afternoon
	early  bool // it is bare and starts before dawn, as an afternoon count would seem to
	marked bool // some times are known, and the others follow from them
	last   study.Clock
}

func dialOf(times []table.Times, hasHalfColumn bool) dial {
	unmarked := slices.DeleteFunc(slices.Clone(times), func(t table.Times) bool { return t.Meridiem })
	if len(unmarked) == 0 || slices.ContainsFunc(unmarked, func(t table.Times) bool { return t.Start < study.Hour || t.Start >= halfDay+study.Hour }) {
		return dial{}
	}
	atTwelve := func(t table.Times) bool { return t.Start >= halfDay }
	// A count that starts at 12 and comes round to 12 again started at midnight.
	atOne := slices.IndexFunc(times, func(t table.Times) bool { return !atTwelve(t) })
	atEleven := slices.IndexFunc(times, func(t table.Times) bool { return t.Start/study.Hour == 11 })
	roundTheClock := atOne > 0 && atEleven > atOne && slices.ContainsFunc(times[atEleven:], atTwelve)
	if hasHalfColumn || len(unmarked) < len(times) || roundTheClock {
		return dial{marked: true}
	}
	return dial{bare: true, early: times[0].Start < 5*study.Hour}
}

// read takes the half of the day from the time or from its row, or else the first that follows the time above.
func (d *dial) read(t table.Times, half string) table.Times {
	if !t.Meridiem {
		start := t.Start % halfDay
		if half == "pm" || (half == "" && start < d.last && start+halfDay >= d.last) {
			start += halfDay
		}
		if t.Range {
			t.End = (start + (t.End-t.Start+study.Midnight)%halfDay) % study.Midnight
		}
		t.Start = start
	}
	d.last = t.Start
	return t
}

// halfOf gives "am" or "pm" for a cell that says only that, and else blank.
func halfOf(cell string) string {
	if cell == "" || len(cell) > len("a. m.") {
		return ""
	}
	if half := strings.ReplaceAll(table.Fold(cell), " ", ""); half == "am" || half == "pm" {
		return half
	}
	return ""
}
