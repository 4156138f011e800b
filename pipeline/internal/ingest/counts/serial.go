package counts

import (
	"math"
	"strconv"
	"strings"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
)

// serialDays reads a cell as a spreadsheet stores a time: in days.
func serialDays(cell string) (float64, bool) {
	if strings.Contains(cell, ":") {
		return 0, false
	}
	days, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return days, err == nil && days >= 0
}

const longestRunDays = 32

// findSerials tells from a time column's long decimals that it holds a spreadsheet's times.
func (c *clock) findSerials(sample []string) {
	for _, cell := range sample {
		days, ok := serialDays(cell)
		if !ok || len(cell) <= len("23.45") {
			continue
		}
		date, _ := table.SplitDateTime(cell)
		c.serials, c.fractions = c.serials || date != "", c.fractions || days < 1
		c.pastOne = c.pastOne || (days > 1.0001 && days < longestRunDays)
	}
}

// respell rewrites the spreadsheet times that would not be read as such by themselves.
func (c *clock) respell(cell string) string {
	days, ok := serialDays(cell)
	switch _, whole := table.Digits(cell); {
	case c.serials && whole && len(cell) == len("44676"):
		return cell + ".0"
	case !ok || !c.fractions || days >= longestRunDays:
	case c.pastOne && (days <= 1 || len(cell) != len("6.30") || days == math.Trunc(4*days)/4):
		return (study.Clock(math.Round(days*float64(study.Midnight))) % study.Midnight).String()
	case days == 1:
		return "24:00"
	}
	return cell
}
