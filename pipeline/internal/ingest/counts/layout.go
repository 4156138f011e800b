package counts

import (
	"cmp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// layout is what the header rows say about the columns below them.
type layout struct {
	line    int
	width   int
	keys    [roles]int // the column of each role, or -1
	names   []string   // of every column, for messages
	values  []column
	totals  []totalColumn
	skipped []string
	unknown []int // columns left out only because their headers are in no vocabulary
	spanish bool
	naming  words.Naming
	// remainder is the value column that includes the others, or -1.
	remainder int
	refusal   *study.Finding // why the columns cannot be read
}

// column holds vehicles.
type column struct {
	index        int
	movement     words.Movement
	class, shown string
	date         string // of a column that is one day
	doubtful     bool   // its header is in no vocabulary
	total        bool
	rate         bool // it is headed as vehicles per hour
	numbers      int  // read so far
	dropped      bool
}

// isAnchor reports whether a row names a time or date column, as a header does. A row of the
// preamble names one too, but gives its value beside it.
func (s *sheetReader) isAnchor(row table.Row) bool {
	if s.mapping.HeaderRow > 0 && s.blocks == 0 {
		return row.Line == s.mapping.HeaderRow
	}
	found := false
	for c, cell := range row.Cells {
		if len(cell) > 0 && cell[0] >= '0' && cell[0] <= '9' && (looksLikeTime(cell) || s.looksLikeDate(cell)) {
			return false
		}
		h := headerOf(s.mapped(c, cell))
		if h.role == dateRole && s.spreadDate(filled(row.Cells[c+1:])) != "" {
			return false
		}
		found = found || (h.role >= dateRole && len(cell) > 1 && !strings.Contains(cell, ": ") && !strings.HasSuffix(cell, ":"))
	}
	return found && len(filled(row.Cells)) > 1
}

func (s *sheetReader) looksLikeDate(cell string) bool {
	_, _, ok := s.book.Date(cell)
	return ok
}

// looksLikeTime asks for more than a bare number, which could be anything.
func looksLikeTime(cell string) bool {
	_, clock := table.SplitDateTime(cell)
	_, ok := table.ParseTimes(clock, false)
	return ok && (strings.Contains(cell, ":") || strings.HasPrefix(clock, "0.") || (!table.IsNumber(cell) && len(cell) > 4))
}

// mapped gives the meaning that study.yaml gives a column, by its header or its letter.
func (s *sheetReader) mapped(index int, cell string) string {
	for _, m := range s.mapping.Columns {
		letter, _ := excelize.ColumnNumberToName(index + 1)
		if m.Column == letter || (cell != "" && table.Fold(m.Column) == table.Fold(cell)) {
			s.mappedColumns[m.Column] = true
			return m.Meaning
		}
	}
	return cell
}

// headerRows splits the rows above the data into preamble and header. The header is the anchor
// row, the rows below it, and the rows above it that label several columns.
func (s *sheetReader) headerRows(rows []table.Row, anchor int) (preamble, head []table.Row) {
	first := anchor
	for ; first > 0 && anchor-first < 4 && rows[first].Line-rows[first-1].Line <= 2; first-- {
		above := rows[first-1]
		labels := filled(above.Cells[1:])
		pairs := slices.ContainsFunc(above.Cells, func(cell string) bool {
			role := headerOf(cell).role
			return strings.Contains(cell, ":") || role == siteRole || role == dateRole || s.looksLikeDate(cell)
		})
		if len(labels) < 2 || pairs {
			break
		}
	}
	preamble, head = slices.Clone(rows[:first]), slices.Clone(rows[first:anchor+1])
	for _, below := range rows[anchor+1:] {
		if isFactors(below) {
			s.announce(study.UnusedInput, s.sheet.At(below.Line), text.Msg("read.summary-rows"))
		} else if len(below.Cells) == 1 || strings.HasSuffix(below.Cells[0], ":") || below.Line > s.mapping.HeaderRow+3 && s.mapping.HeaderRow > 0 {
			preamble = append(preamble, below)
		} else {
			head = append(head, below)
		}
	}
	return preamble, head
}

// isFactors reports whether a row under the header gives each class its car equivalent.
func isFactors(row table.Row) bool {
	cells := filled(row.Cells)
	labelled := equivalentWords.In(table.Fold(cells[0]))
	if labelled {
		cells = cells[1:]
	}
	if len(cells) < 2 || slices.ContainsFunc(cells, func(cell string) bool { return !table.IsNumber(cell) }) {
		return false
	}
	return labelled || (row.Cells[0] == "" && slices.ContainsFunc(cells, func(cell string) bool { return strings.IndexAny(cell, ".,") == 1 && cell[0] == '0' }))
}

// newLayout reads the header, with the first data row as a guide to columns that have no name.
func (s *sheetReader) newLayout(head []table.Row, first table.Row) *layout {
	l := &layout{line: head[len(head)-1].Line, width: len(first.Cells), remainder: -1}
	for _, row := range head {
		l.width = max(l.width, len(row.Cells))
	}
	grid := s.labels(head, l)
	isKey := s.findKeys(grid, l, first)
	labels := s.newLabels(grid, isKey)
	var candidates []column
	for c := range l.width {
		if isKey[c] {
			continue
		}
		if col, ok := s.readColumn(labels, c, l); ok {
			candidates = append(candidates, col)
		} else if l.names[c] != "" || first.Cell(c) != "" {
			l.skip(c)
		}
	}
	l.choose(s.withoutRates(candidates, l, first))
	s.findRemainder(l, first)
	return l
}

func (l *layout) skip(c int) {
	letter, _ := excelize.ColumnNumberToName(c + 1)
	l.skipped = append(l.skipped, cmp.Or(l.names[c], letter))
}

// labels is the header as a grid, with the user's mapping applied.
func (s *sheetReader) labels(head []table.Row, l *layout) [][]string {
	grid := make([][]string, len(head))
	l.names = make([]string, l.width)
	for r, row := range head {
		grid[r] = make([]string, l.width)
		for c := range l.width {
			cell := row.Cell(c)
			if l.names[c] != "" && (zeroCells.Has(cell) || unitLabel.MatchString(cell)) {
				cell = ""
			}
			if grid[r][c] = cell; cell != "" || r == len(head)-1 {
				grid[r][c] = s.mapped(c, cell)
			}
			l.names[c] = text.OneLine(cmp.Or(cell, l.names[c]))
		}
	}
	return grid
}

// findKeys gives each role its column. Of two with one role, the better name wins.
func (s *sheetReader) findKeys(grid [][]string, l *layout, first table.Row) (isKey []bool) {
	isKey = make([]bool, l.width)
	var chosen [roles]header
	// "Entrada" names the approach of a row, but beside "Salida" and no other count it is the vehicles that enter.
	named := func(set words.Set) bool {
		return slices.ContainsFunc(grid[len(grid)-1], func(cell string) bool { return set.In(table.Fold(cell)) })
	}
	hasExit := named(words.Of("salida,exit")) && !named(countWords) && !slices.ContainsFunc(grid[len(grid)-1], func(cell string) bool { return s.isClass(table.Fold(cell)) })
	for r := range l.keys {
		l.keys[r] = -1
	}
	for c := range l.width {
		label := ""
		for r := range grid {
			label = cmp.Or(grid[r][c], label)
		}
		h := s.keyOf(label, first.Cell(c), l.keys[startRole] >= 0, hasExit)
		if h.role == noRole {
			continue
		}
		isKey[c], l.spanish = true, l.spanish || h.spanish
		old := l.keys[h.role]
		if old >= 0 {
			isTime := h.role == startRole && s.isTime(first.Cell(c))
			if isTime && h == chosen[startRole] && c > old+1 {
				l.refuse(c, "counts.side-by-side")
			}
			if better := h.rank < chosen[h.role].rank || isTime && first.Cell(old) != "" && !s.isTime(first.Cell(old)); !better {
				l.skip(c)
				continue
			}
			l.skip(old)
		}
		if l.keys[h.role], chosen[h.role] = c, h; h.role == approachRole {
			l.naming = namingOf(label)
		}
	}
	// Only a day's number needs the year and the month.
	if _, numbered := table.Digits(first.Cell(l.keys[dateRole])); !numbered || len(first.Cell(l.keys[dateRole])) > 2 {
		for _, r := range []role{yearRole, monthRole} {
			if c := l.keys[r]; c >= 0 {
				l.skip(c)
				l.keys[r] = -1
			}
		}
	}
	return isKey
}

// keyOf tells the role of a column from its label and its first cell.
func (s *sheetReader) keyOf(label, cell string, afterStart, besideExit bool) header {
	const unnamed = 1000
	h, isTime := headerOf(label), looksLikeTime(cell)
	switch {
	case halfOf(cell) != "":
		return header{role: halfRole}
	case label == "ignore":
	case h.role == noRole && isTime && (label == "" || !table.IsNumber(cell)):
		if afterStart {
			return header{role: endRole, rank: unnamed}
		}
		return header{role: startRole, rank: unnamed}
	case h.role == noRole && label == "" && !table.IsNumber(cell) && s.looksLikeDate(cell):
		return header{role: dateRole, rank: unnamed}
	case h.role == approachRole && sideLabel.MatchString(table.Fold(label)) && table.IsNumber(cell) && besideExit:
	case len(label) == 1 && !isTime: // A is a class as well as "to"
	case h.role == startRole && afterStart && cell != "" && !isTime && !s.isTime(cell):
	default:
		return h
	}
	return header{role: noRole}
}

func (l *layout) refuse(column int, key string) {
	if l.refusal == nil {
		f := study.Invalid(study.Source{}, l.names[column], key)
		l.refusal = &f
	}
}

func (s *sheetReader) isTime(cell string) bool {
	_, clock := table.SplitDateTime(cell)
	_, ok := table.ParseTimes(clock, true)
	return ok
}

// describe tells the user how the columns were understood.
func (l *layout) describe(inBlocks bool) text.Message {
	byClass := slices.ContainsFunc(l.values, func(c column) bool { return c.class != "" })
	byMovement := slices.ContainsFunc(l.values, func(c column) bool { return c.movement != words.Movement{Turn: study.NoTurn} })
	key := "layout.single"
	switch {
	case l.values[0].date != "":
		key = "layout.days"
	case inBlocks:
		key = "layout.blocks"
	case byClass && byMovement:
		key = "layout.both"
	case byClass:
		key = "layout.classes"
	case byMovement:
		key = "layout.movements"
	case l.keys[classRole] >= 0 || l.keys[movementRole] >= 0:
		key = "layout.long"
	}
	return text.Msg("read.layout", text.Key(key), text.Int(l.line), text.Int(len(l.values)))
}
