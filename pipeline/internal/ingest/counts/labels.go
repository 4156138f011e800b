package counts

import (
	"slices"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// labelRow is one row of the header, with merged cells spread over their columns.
type labelRow struct {
	cells      []string
	spanned    []bool // the cell was filled from its left
	letters    *[4]words.Set
	hasClasses bool
}

// newLabels spreads each label of the upper rows over the blank cells to its right, as a merged
// cell does, up to the next label of its own row or one above.
func (s *sheetReader) newLabels(grid [][]string, isKey []bool) []labelRow {
	rows := make([]labelRow, len(grid))
	starts, bottom := slices.Clone(isKey), grid[len(grid)-1]
	for r, cells := range grid {
		s.spellClasses(cells, grid[:r])
		row := labelRow{cells: cells, spanned: make([]bool, len(cells)), letters: lettersOfRow(cells)}
		row.hasClasses = slices.ContainsFunc(cells, func(cell string) bool { return s.isClass(table.Fold(cell)) })
		upper := r < len(grid)-1
		if upper {
			alignLeft(cells, bottom, isKey)
		}
		for c := range cells {
			labelledBelow := slices.ContainsFunc(grid[r+1:], func(below []string) bool { return below[c] != "" })
			if cells[c] != "" {
				starts[c] = true
			} else if c > 0 && !starts[c] && !isKey[c-1] && labelledBelow {
				cells[c], row.spanned[c] = cells[c-1], true
			}
		}
		rows[r] = row
	}
	return rows
}

// spellClasses writes out Mexico's A, B, C and M. Such letters also name legs, so they are
// classes only beside a truck's code, or under a movement.
func (s *sheetReader) spellClasses(cells []string, above [][]string) {
	if !slices.Contains(cells, "A") || !slices.Contains(cells, "B") || slices.Contains(cells, "D") {
		return
	}
	underMovement := slices.Contains(cells, "C") && slices.ContainsFunc(slices.Concat(above...), func(label string) bool {
		m := words.ParseMovement(label, nil)
		return m.Turn != study.NoTurn || m.Heading != 0
	})
	if !underMovement && !slices.ContainsFunc(cells, func(cell string) bool { return words.TruckCode(table.Fold(cell)) }) {
		return
	}
	names := map[string]string{"A": "Auto", "B": "Autobús", "C": "Camión", "M": "Moto"}
	for c, cell := range cells {
		if name := names[cell]; name != "" && !s.isGiven(table.Fold(cell)) {
			cells[c] = name
			s.announce(study.Interpreted, s.sheet.At(0), text.Msg("read.class-letters"))
		}
	}
}

// alignLeft moves labels that were typed over the middle of their columns, as Northbound over
// Thru, to the first of them. The bottom row shows the groups by repeating itself.
func alignLeft(cells, bottom []string, isKey []bool) {
	var labelled []int
	first := -1
	for c := range cells {
		if !isKey[c] && cells[c] != "" {
			labelled = append(labelled, c)
		}
		if !isKey[c] && bottom[c] != "" && first < 0 {
			first = c
		}
	}
	if len(labelled) < 2 || first < 0 {
		return
	}
	shift, period := labelled[0]-first, labelled[1]-labelled[0]
	if shift <= 0 || shift >= period || bottom[first] != bottom[first+period] {
		return
	}
	for _, c := range labelled {
		if bottom[c] == bottom[labelled[0]] {
			cells[c-shift], cells[c] = cells[c], ""
		}
	}
}

// lettersOfRow lets lone letters be turns only in a row that uses at least two of them.
func lettersOfRow(row []string) *[4]words.Set {
	letters := words.LettersOf(row)
	seen := map[study.Turn]bool{study.NoTurn: true}
	for _, cell := range row {
		if cell != "" && words.ParseMovement(cell, nil).Turn == study.NoTurn {
			seen[words.ParseMovement(cell, letters).Turn] = true
		}
		if len(seen) > 2 {
			return letters
		}
	}
	return nil
}
