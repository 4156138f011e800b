package counts

import (
	"slices"
	"strings"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// span is when a row was counted. An unknown end is 0, and an unknown start is -1.
type span struct {
	day        study.Date
	start, end study.Clock
}

func (a span) before(b span) bool {
	return a.day < b.day || (a.day == b.day && (a.start < b.start || (a.start == b.start && a.end < b.end)))
}

// rowTimes is the time cells of a row, read.
type rowTimes struct {
	table.Times
	date string
}

// clock is a block's knowledge of dates and times.
type clock struct {
	timeColumn int
	timeIsEnd  bool
	military   bool // 15 is 00:15
	serials    bool // times are a spreadsheet's dates, and one with no fraction is midnight
	fractions  bool // times are a spreadsheet's fractions of a day, and 1 is midnight
	pastOne    bool // they were made by adding a step, and run on into the next day
	dial       dial
	hourCell   string
	parsed     map[string]table.Times
	dates      map[string]study.Date
	dateCell   string
	day        study.Date
	last       rowTimes
	timed      bool // the row above had a time

	// A run is the rows since the key or the date last changed.
	runRows                  int
	runStart, runLast, shift study.Clock
	extraDays                study.Date
}

const halfDay = 12 * study.Hour

func (b *block) startClock() {
	b.clock = clock{timeColumn: b.keys[startRole], timeIsEnd: b.mapping.TimeIsEnd, parsed: map[string]table.Times{}, dates: map[string]study.Date{}}
	if b.timeColumn < 0 {
		b.timeColumn, b.timeIsEnd = b.keys[endRole], true
	}
	sample := b.sheet.Sample(b.timeColumn, b.line+1)
	b.military = slices.ContainsFunc(sample, func(cell string) bool {
		_, digits := table.Digits(cell)
		return digits && (len(cell) == 3 || len(cell) == 4)
	})
	b.findSerials(sample)
	var times []table.Times
	for _, cell := range sample {
		if t, ok := b.parse(cell); ok {
			times = append(times, t.Times)
		}
	}
	b.dial = dialOf(times, b.keys[halfRole] >= 0)
	at := b.sheet.At(b.line)
	if b.dial.early {
		b.announce(study.Interpreted, at, text.Msg("read.early"))
	}
	// No interval starts at 24:00.
	if !b.timeIsEnd && b.keys[endRole] < 0 && slices.Contains(times, table.Times{Start: study.Midnight}) && !slices.Contains(times, table.Times{}) {
		b.timeIsEnd = true
		b.announce(study.Interpreted, at, text.Msg("read.midnight-end"))
	} else if b.timeIsEnd && b.timeColumn >= 0 {
		b.say(text.Msg("read.time-is-end"))
	}
	if dated := slices.ContainsFunc(sample[:min(1, len(sample))], func(cell string) bool {
		t, _ := b.parse(cell)
		return t.date != ""
	}); !dated && b.keys[dateRole] < 0 || b.mapping.Date != 0 {
		b.day = b.contextDay()
	}
}

func (b *block) parse(cell string) (rowTimes, bool) {
	if b.serials || b.fractions {
		cell = b.respell(cell)
	}
	date, face := table.SplitDateTime(cell)
	t, ok := b.parsed[face]
	if !ok {
		if t, ok = table.ParseTimes(face, b.military); ok {
			b.parsed[face] = t
		}
	}
	return rowTimes{t, date}, ok
}

// timesOf reads the row's time cells. With none, a row that names its own approach, movement
// or class shares the time above, and one that has only a date spans that day.
func (b *block) timesOf(row table.Row, keyed bool) (rowTimes, bool) {
	cell, date, minutes := row.Cell(b.timeColumn), b.dateOf(row), row.Cell(b.keys[minuteRole])
	if cell == "" && minutes != "" {
		cell = b.hourCell
	}
	if cell == "" {
		if keyed && b.timed && (date == "" || date == b.dateCell) {
			return b.last, true
		}
		if !b.hasNumbers(row) || (b.timed && date == b.dateCell) || !b.looksLikeDate(date) {
			return rowTimes{}, false
		}
		if _, face := table.SplitDateTime(date); b.timeColumn >= 0 || face == date {
			b.timed = false
			return rowTimes{Times: table.Times{End: study.Midnight, Range: true}}, true
		}
		cell = date
	}
	t, ok := b.parse(cell)
	if !ok {
		return t, false
	}
	if minutes != "" {
		from, _, _ := strings.Cut(strings.TrimPrefix(minutes, ":"), "-")
		minute, ok := table.Digits(strings.TrimSpace(from))
		if !ok || minute > 60 {
			return t, false
		}
		b.hourCell, t.Start, t.Range = cell, t.Start+study.Clock(minute), false
	}
	if endCell := row.Cell(b.keys[endRole]); endCell != "" && b.keys[endRole] != b.timeColumn {
		end, ok := b.parse(endCell)
		if !ok {
			b.fail(study.Invalid(b.sheet.At(row.Line), b.name(b.keys[endRole]), "cell.time", text.Quote(endCell)))
		}
		if t.End, t.Range = end.Start, ok; endCell == "1" && t.Start > halfDay {
			t.End = study.Midnight // a spreadsheet's 24:00
		}
	}
	if b.dial.marked {
		t.Times = b.dial.read(t.Times, halfOf(row.Cell(b.keys[halfRole])))
	}
	b.last, b.timed = t, b.timeColumn >= 0
	return t, true
}

// dateOf is the row's date cell, with the year and the month where they have columns of their own.
func (b *block) dateOf(row table.Row) string {
	day := row.Cell(b.keys[dateRole])
	if b.keys[yearRole] < 0 || b.keys[monthRole] < 0 || day == "" {
		return day
	}
	return row.Cell(b.keys[yearRole]) + "-" + row.Cell(b.keys[monthRole]) + "-" + day
}

// place puts the row on the calendar.
func (b *block) place(row table.Row, t rowTimes, newKey, subtotal bool) (span, bool) {
	date := t.date
	if date == "" {
		date = b.dateOf(row)
	}
	if date != "" && date != b.dateCell {
		day, known := b.dates[date]
		if !known && b.mapping.Date == 0 && table.Weekday(table.Fold(date)) >= 0 {
			b.fail(study.Invalid(b.sheet.At(row.Line), b.name(b.keys[dateRole]), "cell.date", text.Quote(date)))
			return span{}, false
		} else if !known {
			if day, known = b.readDate(date, row.Line, b.name(b.keys[dateRole])); !known {
				return span{}, false
			}
			b.dates[date] = day
		}
		if b.dateCell = date; day != b.day {
			b.mark(sinceDay)
			b.day, newKey = day, true
		}
	}
	if !subtotal {
		b.follow(t.Start, newKey, date == "", row.Line)
	}
	at := span{day: b.day + b.extraDays, start: t.Start}
	if at.start < halfDay {
		at.start += b.shift
	}
	switch {
	case t.Range:
		length := (t.End - t.Start + study.Midnight) % study.Midnight
		if b.dial.bare && length > halfDay && t.End < t.Start {
			length -= halfDay // 12:45-1:00
		}
		if length%5 == 4 {
			if length++; at.start%5 == 1 {
				at.start-- // 6:31-6:45 is the same quarter as 6:30-6:44
			}
		}
		if length == 0 && t.Start%study.Midnight == 0 {
			length = study.Midnight
		}
		if length == 0 || (t.End < t.Start && length > halfDay) {
			b.fail(study.Invalid(b.sheet.At(row.Line), b.name(b.keys[endRole]), "counts.backwards", t.Start.Arg(), t.End.Arg()))
			return at, false
		}
		at.end = at.start + length
	case b.timeIsEnd:
		if at.start, at.end = -1, at.start; at.end == 0 {
			at.day, at.end = max(0, at.day-1), study.Midnight
		}
		if step := b.mapping.IntervalMin; step > 0 {
			at.start = max(0, at.end-step)
		}
	case b.mapping.IntervalMin > 0:
		at.end = at.start + b.mapping.IntervalMin
	}
	if at.start >= study.Midnight {
		b.fail(study.Invalid(b.sheet.At(row.Line), b.name(b.timeColumn), "cell.time", text.Quote(row.Cell(b.timeColumn))))
		return at, false
	}
	return at, true
}

// follow watches the times of a run. A step back is the afternoon on a 12-hour clock or,
// in rows with no date of their own, the next day.
func (b *block) follow(start study.Clock, newRun, undated bool, line int) {
	const leastRun = 3
	switch {
	case newRun && (start == b.runLast || (undated && b.runRows > 0 && start != b.runStart)):
		if start == b.runLast {
			return // another movement of the same interval
		}
	case newRun:
		b.runRows, b.runStart, b.shift, b.extraDays = 0, start, 0, 0
	}
	if b.runRows == 0 {
		b.runStart = start
	} else if start < b.runLast {
		switch {
		case b.dial.bare && b.shift == 0 && b.runRows >= leastRun && start < b.runStart && start+halfDay > b.runLast:
			b.shift = halfDay
			b.announce(study.Interpreted, b.sheet.At(line), text.Msg("read.twelve-hours"))
		case undated && b.day != 0 && start+study.Midnight-b.runLast <= study.Hour:
			b.extraDays++
			b.announce(study.Interpreted, b.sheet.At(line), text.Msg("read.midnight"))
		default:
			b.runRows, b.runStart, b.shift = 0, start, 0
		}
	}
	b.runRows++
	b.runLast = start
}
