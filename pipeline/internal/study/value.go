package study

import (
	"fmt"
	"strconv"
	"time"

	"corridor/pipeline/internal/text"
)

// Opt is a number that may be absent: a blank cell in a table, null in JSON.
type Opt struct {
	V   float64
	Set bool
}

// Some is an Opt that holds v.
func Some(v float64) Opt { return Opt{V: v, Set: true} }

// Or gives the number, or fallback when it is absent.
func (o Opt) Or(fallback float64) float64 {
	if o.Set {
		return o.V
	}
	return fallback
}

// Else gives o, or other when o is absent.
func (o Opt) Else(other Opt) Opt {
	if o.Set {
		return o
	}
	return other
}

// MarshalText writes the shortest decimal that reads back the same, or nothing.
func (o Opt) MarshalText() ([]byte, error) {
	if !o.Set {
		return nil, nil
	}
	return strconv.AppendFloat(nil, o.V, 'f', -1, 64), nil
}

// UnmarshalText reads what MarshalText writes.
func (o *Opt) UnmarshalText(b []byte) (err error) {
	if *o = (Opt{Set: len(b) > 0}); o.Set {
		o.V, err = strconv.ParseFloat(string(b), 64)
	}
	return err
}

// MarshalJSON writes a number or null. NaN and infinity are not JSON, so the encoder refuses them.
func (o Opt) MarshalJSON() ([]byte, error) {
	if !o.Set {
		return []byte("null"), nil
	}
	return o.MarshalText()
}

// UnmarshalJSON reads a number or null.
func (o *Opt) UnmarshalJSON(b []byte) error {
	if string(b) == "null" {
		b = nil
	}
	return o.UnmarshalText(b)
}

// Date is a day, counted from 1899-12-30 as spreadsheets do. Zero is a count with no date.
type Date int32

const (
	unixEpoch     = 25569
	secondsPerDay = 86400
)

// DateOf is the calendar day of t.
func DateOf(t time.Time) Date {
	midnight := time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC)
	return Date(midnight.Unix()/secondsPerDay + unixEpoch)
}

// Time is the day's midnight in UTC.
func (d Date) Time() time.Time { return time.Unix((int64(d)-unixEpoch)*secondsPerDay, 0).UTC() }

// Workday reports whether d is Monday to Friday. An undated count is taken for one.
func (d Date) Workday() bool {
	day := d.Time().Weekday()
	return d == 0 || (day != time.Saturday && day != time.Sunday)
}

func (d Date) String() string {
	if d == 0 {
		return "undated"
	}
	return d.Time().Format(time.DateOnly)
}

// MarshalText writes 2022-04-25, or "undated".
func (d Date) MarshalText() ([]byte, error) { return []byte(d.String()), nil }

// Arg is the date in the reader's language.
func (d Date) Arg() text.Arg {
	if d == 0 {
		return text.Key("date.none")
	}
	return text.Day(d.Time())
}

// Clock is a time of day, in minutes after midnight.
type Clock int16

// Lengths of time on a Clock.
const (
	Quarter  Clock = 15
	Hour     Clock = 60
	Midnight Clock = 24 * Hour
)

func (c Clock) String() string { return fmt.Sprintf("%02d:%02d", c/Hour, c%Hour) }

// MarshalText writes 07:30.
func (c Clock) MarshalText() ([]byte, error) { return []byte(c.String()), nil }

// Arg is the time as a message value.
func (c Clock) Arg() text.Arg { return text.Str(c.String()) }
