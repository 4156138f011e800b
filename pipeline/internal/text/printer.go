package text

import (
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Printer renders messages, numbers and dates for one reader.
type Printer struct {
	Lang    Lang
	USUnits bool
}

// T renders the catalogue text of key.
func (p Printer) T(key string, args ...Arg) string {
	pattern := lookUp(p.Lang, key)
	if !strings.Contains(pattern, "{") {
		return pattern
	}
	var b strings.Builder
	for i := 0; i < len(pattern); i++ {
		if pattern[i] != '{' || i+2 >= len(pattern) || pattern[i+2] != '}' {
			b.WriteByte(pattern[i])
			continue
		}
		if n := int(pattern[i+1] - '0'); n < len(args) {
			b.WriteString(args[n](p))
		} else {
			b.WriteString(MissingMark + key + "⟧")
		}
		i += 2
	}
	return b.String()
}

// Say renders m.
func (p Printer) Say(m Message) string { return p.T(m.Key, m.Args...) }

// Marks are the language's decimal and thousands marks. Spanish groups digits with a
// space, because a point means thousands in Ecuador and decimals in Mexico.
func (p Printer) Marks() (decimal, thousands string) {
	if p.Lang == Spanish {
		return ",", "\u00a0"
	}
	return ".", ","
}

// Number writes v with fixed decimals.
func (p Printer) Number(v float64, decimals int) string {
	return p.localise(strconv.FormatFloat(v, 'f', decimals, 64))
}

// Short writes v with up to three decimals.
func (p Printer) Short(v float64) string {
	s := strings.TrimRight(strconv.FormatFloat(v, 'f', 3, 64), "0")
	return p.localise(strings.TrimSuffix(s, "."))
}

func (p Printer) localise(plain string) string {
	decimal, thousands := p.Marks()
	digits, negative := strings.CutPrefix(plain, "-")
	s, fraction, _ := strings.Cut(digits, ".")
	for i := len(s) - 3; i > 0; i -= 3 {
		s = s[:i] + thousands + s[i:]
	}
	if fraction != "" {
		s += decimal + fraction
	}
	if negative && strings.Trim(digits, "0.") != "" {
		s = "-" + s
	}
	return s
}

// word is one of the names that a text lists, counted from 0.
func (p Printer) word(key string, position int) (word string) {
	for rest := p.T(key); position >= 0; position-- {
		word, rest, _ = strings.Cut(rest, " ")
	}
	return word
}

// Date writes a day with its month in words, which no reader can mistake.
func (p Printer) Date(t time.Time) string {
	month := p.word("months", int(t.Month()-1))
	return p.T("date", Str(strconv.Itoa(t.Day())), Str(month), Str(strconv.Itoa(t.Year())))
}

// ShortDate writes the weekday, day and month, for axes and tables.
func (p Printer) ShortDate(t time.Time) string {
	weekday := p.word("weekdays", int(t.Weekday()))
	month := p.word("months", int(t.Month()-1))[:3]
	return p.T("date.short", Str(weekday), Str(strconv.Itoa(t.Day())), Str(month))
}

// startsWithI finds the words before which Spanish says "e" for "y".
var startsWithI = regexp.MustCompile(`^h?[ií][b-df-hj-np-tv-z]`)

// List joins items as a sentence would, and counts those past the eighth.
func (p Printer) List(items []string) string {
	const most = 8
	switch n := len(items); {
	case n == 0:
		return ""
	case n == 1:
		return items[0]
	case n > most+1:
		return p.T("list.more", Str(strings.Join(items[:most], ", ")), Int(n-most))
	case startsWithI.MatchString(items[n-1]):
		return p.T("list.and-i", Str(strings.Join(items[:n-1], ", ")), Str(items[n-1]))
	default:
		return p.T("list.and", Str(strings.Join(items[:n-1], ", ")), Str(items[n-1]))
	}
}

// Capital puts the first letter of s in upper case.
func Capital(s string) string {
	if s == "" {
		return s
	}
	r, size := utf8.DecodeRuneInString(s)
	return string(unicode.ToUpper(r)) + s[size:]
}

// OneLine replaces control characters, so that users' text cannot break a line or drive a terminal.
func OneLine(s string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, s)
}

// Month writes a month and its year.
func (p Printer) Month(t time.Time) string {
	return p.word("months", int(t.Month()-1))[:3] + " " + strconv.Itoa(t.Year())
}
