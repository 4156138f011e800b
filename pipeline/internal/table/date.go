package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"corridor/pipeline/internal/study"
)

// DateOrder tells how to read 03/04/2022.
type DateOrder string

// The orders. Blank lets the file decide.
const (
	DayFirst   DateOrder = "day-first"
	MonthFirst DateOrder = "month-first"
)

// Date reads a cell that holds a date, with or without a time after it. A date that could
// be day-first or month-first follows the other dates of the book; ambiguous means they do not tell.
func (b *Book) Date(cell string) (day study.Date, ambiguous, ok bool) {
	dayFirst, monthFirst := b.readings(cell)
	if dayFirst == monthFirst || dayFirst == 0 || monthFirst == 0 {
		// A date that only fits the other order than the one the user set is a mistake.
		if order := b.options.DateOrder; !b.orderKnown && (order == DayFirst && dayFirst == 0 || order == MonthFirst && monthFirst == 0) {
			return 0, false, false
		}
		day = max(dayFirst, monthFirst)
		return day, false, day != 0
	}
	order := b.dateOrder()
	if order == MonthFirst {
		return monthFirst, false, true
	}
	return dayFirst, order == "", true
}

// dateOrder is the order that some date proves or, failing that, the only one under which days follow one another.
func (b *Book) dateOrder() DateOrder {
	if b.options.DateOrder != "" || b.orderKnown {
		return b.options.DateOrder
	}
	b.orderKnown = true
	days := [2]map[study.Date]bool{{}, {}}
	var tried string
	b.everyCell(func(cell string) bool {
		if cell = numericDate.FindString(cell); cell == "" || cell == tried {
			return true
		}
		tried = cell
		dayFirst, monthFirst := b.readings(cell)
		if dayFirst != 0 && monthFirst == 0 {
			b.options.DateOrder = DayFirst
		} else if dayFirst == 0 && monthFirst != 0 {
			b.options.DateOrder = MonthFirst
		}
		days[0][dayFirst], days[1][monthFirst] = true, true
		return b.options.DateOrder == ""
	})
	var consecutive [2]bool
	for i := range days {
		for d := range days[i] {
			consecutive[i] = consecutive[i] || days[i][d+1]
		}
	}
	if b.options.DateOrder == "" && consecutive[0] != consecutive[1] {
		if b.options.DateOrder = MonthFirst; consecutive[0] {
			b.options.DateOrder = DayFirst
		}
	}
	return b.options.DateOrder
}

var (
	numericDate = regexp.MustCompile(`\b(\d{1,2})[-/. ](\d{1,2})[-/. ](\d{4}|\d{2})\b`)
	isoDate     = regexp.MustCompile(`^(?:\D*\s)?(\d{4})[-/.](\d{1,2})[-/.](\d{1,2})(?:$|\D)|^(\d{4})(\d\d)(\d\d)(?:$|[T ])`)
	serialDate  = regexp.MustCompile(`^(\d{5})(?:[.,]\d+)?$`)
	timeOfDay   = regexp.MustCompile(`[T ]\s*\d{1,2}:\d\d.*$`)
	wordPieces  = regexp.MustCompile(`\d+|[a-z]+`)
	monthNames  = [12][]string{
		{"jan", "january", "ene", "enero"}, {"feb", "february", "febrero"}, {"mar", "march", "marzo"},
		{"apr", "april", "abr", "abril"}, {"may", "mayo"}, {"jun", "june", "junio"}, {"jul", "july", "julio"},
		{"aug", "august", "ago", "agosto"}, {"sep", "sept", "september", "septiembre", "set", "setiembre"},
		{"oct", "october", "octubre"}, {"nov", "november", "noviembre"}, {"dec", "december", "dic", "diciembre"},
	}
	weekdayNames = [7][]string{
		{"sun", "sunday", "dom", "domingo"}, {"mon", "monday", "lun", "lunes"}, {"tue", "tuesday", "mar", "martes"},
		{"wed", "wednesday", "mie", "miercoles"}, {"thu", "thursday", "jue", "jueves"}, {"fri", "friday", "vie", "viernes"},
		{"sat", "saturday", "sab", "sabado"},
	}
)

// Month finds a month's name in either language: 0 for January, or -1.
func Month(word string) int {
	return slices.IndexFunc(monthNames[:], func(names []string) bool { return slices.Contains(names, word) })
}

// Weekday finds a day's name in either language: 0 for Sunday, or -1.
func Weekday(word string) int {
	return slices.IndexFunc(weekdayNames[:], func(names []string) bool { return slices.Contains(names, word) })
}

// readings gives the cell's date read day-first and month-first; 0 where there is no such day.
func (b *Book) readings(cell string) (dayFirst, monthFirst study.Date) {
	number := func(s string) int {
		n, _ := Digits(s)
		return n
	}
	if m := isoDate.FindStringSubmatch(cell); m != nil {
		day := calendar(number(m[1]+m[4]), number(m[2]+m[5]), number(m[3]+m[6]))
		return day, day
	}
	if m := serialDate.FindStringSubmatch(cell); m != nil {
		const days1900To1904, halfMinute = 1462, 0.5 / 1440
		serial, _ := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
		day := study.Date(serial + halfMinute)
		if b.epoch1904 {
			day += days1900To1904
		}
		t := day.Time()
		day = calendar(t.Year(), int(t.Month()), t.Day())
		return day, day
	}
	cell = timeOfDay.ReplaceAllString(cell, "")
	month, weekday := -1, -1
	var numbers []int
	for _, word := range wordPieces.FindAllString(Fold(cell), -1) {
		if n, ok := Digits(word); ok {
			numbers = append(numbers, n)
		} else if m := Month(word); m >= 0 {
			month = m
		}
		weekday = max(weekday, Weekday(word))
	}
	switch {
	case month >= 0 && len(numbers) == 2:
		if numbers[0] > 31 {
			slices.Reverse(numbers)
		}
		day := calendar(numbers[1], month+1, numbers[0])
		return day, day
	case len(numbers) != 3 || !numericDate.MatchString(cell):
		return 0, 0
	}
	dayFirst, monthFirst = calendar(numbers[2], numbers[1], numbers[0]), calendar(numbers[2], numbers[0], numbers[1])
	falls := func(d study.Date) bool { return d != 0 && int(d.Time().Weekday()) == weekday }
	if falls(dayFirst) && !falls(monthFirst) {
		return dayFirst, 0
	} else if falls(monthFirst) && !falls(dayFirst) {
		return 0, monthFirst
	}
	return dayFirst, monthFirst
}

// calendar is the day, or 0 if there is none between 1950 and 2100.
func calendar(year, month, day int) study.Date {
	if year < 70 {
		year += 2000
	} else if year < 100 {
		year += 1900
	}
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	if year < 1950 || year > 2100 || int(t.Month()) != month || t.Day() != day {
		return 0
	}
	return study.DateOf(t)
}

// PlainDate reads a date that stands alone, and refuses one that could be read two ways.
func PlainDate(s string) (study.Date, bool) {
	day, ambiguous, ok := (&Book{}).Date(s)
	return day, ok && !ambiguous
}
