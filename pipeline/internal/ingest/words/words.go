// Package words is the Spanish and English vocabulary of traffic data: approaches, turns and
// vehicle classes, and the nearest known name to a misspelt one. It works on folded text.
package words

import (
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"corridor/pipeline/internal/table"
)

// Set is a list of folded words or phrases.
type Set []string

// Of splits a comma-separated list.
func Of(list string) Set { return strings.Split(list, ",") }

// Has reports whether the phrase is in the set.
func (s Set) Has(phrase string) bool { return slices.Contains(s, phrase) }

// In reports whether the folded text holds any of the set's phrases as whole words.
func (s Set) In(folded string) bool {
	padded := " " + folded + " "
	return slices.ContainsFunc(s, func(phrase string) bool { return strings.Contains(padded, " "+phrase+" ") })
}

// Without gives the words of folded text that are not in the set.
func (s Set) Without(folded string) string {
	return strings.Join(slices.DeleteFunc(strings.Fields(folded), s.Has), " ")
}

// Total marks a row or column that sums others.
var Total = Of("total,totals,totales,subtotal,subtotals,subtotales,sum,suma,sumas,tot,sumatoria")

// BothWays marks a row, column or block that sums the directions.
var BothWays = Of("ambos,ambos sentidos,ambas direcciones,both,both directions,both ways,two way,2 way,combined,all directions")

// Nearest is the known name that needs the fewest edits to become name.
func Nearest(name string, known []string) string {
	const longest = 64
	folded := table.Fold(name)
	folded = folded[:min(len(folded), longest)]
	best, fewest := "", 0
	for _, candidate := range known {
		other := table.Fold(candidate)
		edits := 2 * levenshtein.ComputeDistance(folded, other)
		if folded != "" && (strings.HasPrefix(other, folded) || strings.HasPrefix(folded, other)) {
			edits = min(edits, 3)
		}
		if best == "" || edits < fewest {
			best, fewest = candidate, edits
		}
	}
	return best
}
