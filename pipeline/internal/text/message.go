// Package text turns messages into Spanish or English, with each language's number
// and date formats and the reader's units. The texts are in templates/text.
package text

import "time"

// Message is a catalogue key and the values for its {0}, {1}... slots. It has no
// language until a Printer renders it.
type Message struct {
	Key  string
	Args []Arg
}

// Msg builds a Message.
func Msg(key string, args ...Arg) Message { return Message{Key: key, Args: args} }

// Arg is one value of a Message.
type Arg func(Printer) string

// Str is text that is shown as it is.
func Str(s string) Arg { return func(Printer) string { return s } }

// Quote is a user's cell or key, in quotation marks, on one line and cut short.
func Quote(s string) Arg {
	const longest = 60
	if r := []rune(s); len(r) > longest {
		s = string(r[:longest]) + "…"
	}
	return func(p Printer) string { return p.T("quoted", Str(OneLine(s))) }
}

// Int is a whole number.
func Int(n int) Arg { return Num(float64(n), 0) }

// Num is a number with fixed decimals.
func Num(v float64, decimals int) Arg {
	return func(p Printer) string { return p.Number(v, decimals) }
}

// Short is a number with up to three decimals and no trailing zeros.
func Short(v float64) Arg { return func(p Printer) string { return p.Short(v) } }

// In is a metric value, shown in the reader's units with their symbol.
func In(v float64, q Quantity) Arg { return func(p Printer) string { return p.Amount(v, q) } }

// Day is a calendar date.
func Day(t time.Time) Arg { return func(p Printer) string { return p.Date(t) } }

// Sub is a message inside a message.
func Sub(m Message) Arg { return func(p Printer) string { return p.Say(m) } }

// Key is a catalogue text with no slots.
func Key(key string) Arg { return Sub(Msg(key)) }

// List joins items as a sentence would, and counts those past the eighth.
func List(items ...Arg) Arg {
	return func(p Printer) string {
		shown := make([]string, len(items))
		for i, item := range items {
			shown[i] = item(p)
		}
		return p.List(shown)
	}
}

// Names is a List of plain strings.
func Names(names []string) Arg { return func(p Printer) string { return p.List(names) } }
