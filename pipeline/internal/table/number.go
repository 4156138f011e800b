package table

import (
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Number is a cell read as a number. When the cell is like 1.234 and nothing in the file
// tells what the mark means, Value has the mark as decimal and Thousands the other reading.
type Number struct {
	Value, Thousands float64
	Ambiguous        bool
	// PointLikely tells that the format favours the decimal reading: a workbook, or commas between cells.
	PointLikely bool
}

// Digits reads a cell of up to nine digits, the usual case, quickly.
func Digits(cell string) (n int, ok bool) {
	for i := range len(cell) {
		d := cell[i] - '0'
		if d > 9 {
			return 0, false
		}
		n = 10*n + int(d)
	}
	return n, cell != "" && len(cell) < 10
}

// Number reads a cell, using the rest of the book to tell decimal marks from thousands marks.
func (b *Book) Number(cell string) (Number, bool) {
	n, mark, ok := parseNumber(cell)
	if !ok || !n.Ambiguous {
		return n, ok
	}
	switch decimal := b.decimalMark(); {
	case decimal == mark:
		return Number{Value: n.Value}, true
	case decimal != 0 && (b.Separator != 0 || mark == ','): // a workbook stores numbers with a point
		return Number{Value: n.Thousands}, true
	}
	n.PointLikely = mark == '.' && (b.Separator == 0 || b.Separator == ',')
	return n, true
}

// IsNumber reports whether a cell is a number under any reading.
func IsNumber(cell string) bool {
	_, _, ok := parseNumber(cell)
	return ok
}

// decimalMark is the one that the book's unambiguous numbers use, or 0 if they use both or none.
func (b *Book) decimalMark() byte {
	if b.options.DecimalMark == 0 && !b.markKnown {
		b.markKnown = true
		seen := map[byte]bool{}
		b.everyCell(func(cell string) bool {
			if strings.ContainsAny(cell, ".,") && !dottedClock.MatchString(cell) {
				if n, mark, ok := parseNumber(cell); ok && !n.Ambiguous && mark != 0 {
					seen[mark] = true
					b.options.DecimalMark = mark
				}
			}
			return len(seen) < 2
		})
		if len(seen) > 1 {
			b.options.DecimalMark = 0
		}
	}
	return b.options.DecimalMark
}

var (
	dottedClock = regexp.MustCompile(`^(0\d|[1-9]|1\d|2[0-3])\.(00|15|30|45)$`)
	plainNumber = regexp.MustCompile(`^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?$`)
	grouped     = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}(_\d{3})+(\.\d*)?$`)
	groupMarks  = strings.NewReplacer(" ", "_", "\u00a0", "_", "\u202f", "_", "\u2009", "_", "'", "_", "’", "_", "−", "-")
)

// parseNumber gives the readings of a cell, and the decimal mark that it shows or implies.
func parseNumber(cell string) (n Number, mark byte, ok bool) {
	if v, whole := Digits(cell); whole {
		return Number{Value: float64(v)}, 0, true
	}
	if cell == "" || len(cell) > 40 || strings.ContainsAny(cell, "_:/") {
		return n, 0, false
	}
	cell = groupMarks.Replace(cell)
	last := strings.LastIndexAny(cell, ".,")
	if last < 0 {
		n.Value, ok = withMark(cell, '.')
		return n, 0, ok
	}
	mark = cell[last]
	other := '.' + ',' - mark
	asDecimal, decimalOK := withMark(cell, mark)
	asThousands, thousandsOK := withMark(cell, other)
	if decimalOK {
		return Number{Value: asDecimal, Thousands: asThousands, Ambiguous: thousandsOK}, mark, true
	}
	return Number{Value: asThousands}, other, thousandsOK
}

func withMark(cell string, decimal byte) (float64, bool) {
	cell = strings.ReplaceAll(cell, string('.'+','-decimal), "_")
	cell = strings.ReplaceAll(cell, ",", ".")
	if grouped.MatchString(cell) {
		cell = strings.ReplaceAll(cell, "_", "")
	}
	if !plainNumber.MatchString(cell) {
		return 0, false
	}
	v, err := strconv.ParseFloat(cell, 64)
	return v, err == nil && !math.IsInf(v, 0)
}

// PlainNumber reads a number that stands alone, as in a settings file: a lone mark is decimal.
func PlainNumber(s string) (float64, bool) {
	n, _, ok := parseNumber(s)
	return n.Value, ok
}
