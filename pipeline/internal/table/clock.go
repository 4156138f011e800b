package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"corridor/pipeline/internal/study"
)

// Times is a cell read as a time of day or a range of them.
type Times struct {
	Start, End study.Clock
	Range      bool
	Meridiem   bool // it said a.m. or p.m.
}

var (
	meridiem    = regexp.MustCompile(`([ap])\.?\s*m\b\.?`)
	midday      = regexp.MustCompile(`(?i)(12:00)\s*(?:m\.?\s?d|m|noon)\b\.?`) // as in 12:00 m.
	rangeMark   = regexp.MustCompile(`\s*[-–—/]\s*|\s+(?:a|to|hasta|al)\s+`)
	clockFace   = regexp.MustCompile(`^(\d{1,2})(?:\s*[:h.]\s*(\d\d)(?::(\d\d)(?:[.,]\d+)?)?)?\s*(?:hrs?\.?|hs|h|horas)?\s*([ap]m)?$`)
	dateAndTime = regexp.MustCompile(`^(.*\d[-/. ]\w+[-/., ]+\d+|\d{8}),?(?:T|\s+)(\d{1,2}:\d\d.*?)(?:Z|\s*[+-]\d\d:?\d\d|\s+UTC)?$`)
	oddSpaces   = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\n", " ")
)

// SplitDateTime separates a cell that holds a date and a time. Any other cell is all time.
func SplitDateTime(cell string) (date, clock string) {
	if len(cell) < 7 {
		return "", cell
	}
	// The usual shapes need no pattern: 2022-04-25 06:30[:00] and 25/4/2022 6:30.
	if i := strings.IndexAny(cell, " T"); i >= 6 && len(cell)-i <= 9 && strings.IndexByte(cell, ':') > i && cell[0] <= '9' && cell[i-1] <= '9' &&
		strings.Count(cell[:i], "-")+strings.Count(cell[:i], "/") == 2 {
		return cell[:i], cell[i+1:]
	}
	if serialDate.MatchString(cell) {
		return cell, "0" + cell[5:]
	}
	if m := dateAndTime.FindStringSubmatch(cell); m != nil && !strings.Contains(m[1], ":") {
		if zoned := strings.Contains(cell, "T") || strings.Count(m[2], ":") > 1; zoned {
			return m[1], m[2]
		}
		return m[1], strings.TrimLeft(cell[len(m[1]):], ", ")
	}
	return "", cell
}

// ParseTimes reads 6:30, 06:30:00, 6:30 p. m., 6h30, 6.30, 0630, a spreadsheet's fraction of a
// day, and a range of any of them. military makes a bare 15 mean 00:15, not 15:00.
func ParseTimes(cell string, military bool) (Times, bool) {
	if len(cell) > 48 {
		return Times{}, false
	}
	cell = midday.ReplaceAllString(cell, "${1} pm")
	cell = meridiem.ReplaceAllString(strings.ToLower(oddSpaces.Replace(cell)), "${1}m")
	if start, half, ok := parseClock(cell, military); ok {
		return Times{Start: onDial(start, half), Meridiem: half != ""}, true
	}
	parts := rangeMark.Split(strings.TrimPrefix(cell, "de "), 3)
	if len(parts) != 2 {
		return Times{}, false
	}
	start, startHalf, startOK := parseClock(parts[0], military)
	end, endHalf, endOK := parseClock(parts[1], military)
	t := Times{Start: onDial(start, startHalf), End: onDial(end, endHalf), Range: true, Meridiem: startHalf+endHalf != ""}
	if startHalf == "" && endHalf != "" {
		// In 11:45-12:00 pm the start is the last such time before the end.
		const halfDay = 12 * study.Hour
		t.Start = (t.End - ((t.End-start)%halfDay+halfDay)%halfDay + study.Midnight) % study.Midnight
	}
	return t, startOK && endOK
}

func onDial(c study.Clock, half string) study.Clock {
	const noon = 12 * study.Hour
	switch {
	case half == "pm" && c < noon:
		return c + noon
	case half == "am" && c >= noon && c < noon+study.Hour:
		return c - noon
	}
	return c
}

func parseClock(s string, military bool) (c study.Clock, half string, ok bool) {
	var hours, minutes int
	if n, whole := Digits(s); whole && (military || len(s) > 2) {
		hours, minutes = n/100, n%100
	} else if fraction, is := dayFraction(s); is {
		return fraction, "", true
	} else if m := clockFace.FindStringSubmatch(s); m != nil {
		hours, _ = Digits(m[1])
		minutes, _ = Digits(m[2])
		if seconds, _ := Digits(m[3]); seconds >= 30 {
			c = 1
		}
		half = m[4]
	} else {
		return 0, "", false
	}
	if minutes > 59 || 60*hours+minutes > int(study.Midnight) {
		return 0, "", false
	}
	return min(study.Midnight, c+study.Clock(60*hours+minutes)), half, true
}

// dayFraction reads a spreadsheet's time. It is rounded: 0.2708333 is 06:30, not 06:29.
// Two decimals that do not land on a five-minute mark, as in 0.15, are a time with a point.
func dayFraction(s string) (study.Clock, bool) {
	s = strings.Replace(s, ",", ".", 1)
	if !plainNumber.MatchString(s) || !strings.ContainsAny(s, ".e") || strings.HasPrefix(s, "00") {
		return 0, false
	}
	v, _ := strconv.ParseFloat(s, 64)
	if v < 0 || v >= 1 {
		return 0, false
	}
	minutes := study.Clock(math.Round(v * float64(study.Midnight)))
	return minutes, len(s) != len("0.15") || minutes%5 == 0
}
