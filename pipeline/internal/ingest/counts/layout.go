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
	spanish bool
	naming  words.Naming
}

// column holds vehicles.
type column struct {
	index        int
	movement     words.Movement
	class, shown string
	doubtful     bool // its header is in no vocabulary
	total        bool
	numbers      int // read so far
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
		if len(below.Cells) == 1 || below.Line > s.mapping.HeaderRow+3 && s.mapping.HeaderRow > 0 {
			preamble = append(preamble, below)
		} else {
			head = append(head, below)
		}
	}
	return preamble, head
}

// newLayout reads the header, with the first data row as a guide to columns that have no name.
func (s *sheetReader) newLayout(head []table.Row, first table.Row) *layout {
	l := &layout{line: head[len(head)-1].Line, width: len(first.Cells)}
	for _, row := range head {
		l.width = max(l.width, len(row.Cells))
	}
	grid := s.labels(head, l)
	isKey := s.findKeys(grid, l, first)
	spanned := fillRight(grid, isKey)
	var candidates []column
	for c := range l.width {
		if isKey[c] {
			continue
		}
		if col, ok := s.readColumn(grid, spanned, c, l); ok {
			candidates = append(candidates, col)
		} else if l.names[c] != "" || first.Cell(c) != "" {
			l.skip(c)
		}
	}
	l.choose(candidates)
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
			if grid[r][c] = cell; cell != "" || r == len(head)-1 {
				grid[r][c] = s.mapped(c, cell)
			}
			l.names[c] = text.OneLine(cmp.Or(cell, l.names[c]))
		}
	}
	return grid
}

func (s *sheetReader) findKeys(grid [][]string, l *layout, first table.Row) (isKey []bool) {
	isKey = make([]bool, l.width)
	var ranks [roles]int
	for r := range l.keys {
		l.keys[r] = -1
	}
	for c := range l.width {
		label := ""
		for r := range grid {
			label = cmp.Or(grid[r][c], label)
		}
		h := headerOf(label)
		if date, _ := table.SplitDateTime(first.Cell(c)); h.role == noRole && (looksLikeTime(first.Cell(c)) && !table.IsNumber(first.Cell(c)) || label == "" && looksLikeTime(first.Cell(c)) || date != "" && label == "") {
			// An unnamed time is the start or, after the start, the end.
			if h = (header{role: startRole, rank: 1000}); l.keys[startRole] >= 0 {
				h.role = endRole
			}
		}
		if h.role == noRole || (len(label) == 1 && !looksLikeTime(first.Cell(c))) {
			continue
		}
		if _, isTime := table.ParseTimes(first.Cell(c), true); h.role == startRole && !isTime && !looksLikeTime(first.Cell(c)) && first.Cell(c) != "" && l.keys[startRole] >= 0 {
			continue // a second column such as "period" with AM or PM in it
		}
		isKey[c], l.spanish = true, l.spanish || h.spanish
		old := l.keys[h.role]
		if old >= 0 && ranks[h.role] <= h.rank && (h.role != startRole || first.Cell(old) == "" || s.isTime(first.Cell(old))) {
			l.skip(c)
			continue
		} else if old >= 0 {
			l.skip(old)
		}
		if l.keys[h.role], ranks[h.role] = c, h.rank; h.role == approachRole {
			l.naming = namingOf(label)
		}
	}
	return isKey
}

func (s *sheetReader) isTime(cell string) bool {
	_, clock := table.SplitDateTime(cell)
	_, ok := table.ParseTimes(clock, true)
	return ok
}

// fillRight spreads each label of the upper rows over the blank cells to its right, as a merged
// cell does, up to the next label of its own row or one above. It tells which cells were filled.
func fillRight(grid [][]string, isKey []bool) (spanned [][]bool) {
	spanned = make([][]bool, len(grid))
	starts := slices.Clone(isKey)
	for r, row := range grid {
		spanned[r] = make([]bool, len(row))
		for c := range row {
			if row[c] != "" {
				starts[c] = true
			} else if c > 0 && !starts[c] && !isKey[c-1] && r < len(grid)-1 && grid[len(grid)-1][c] != "" {
				row[c], spanned[r][c] = row[c-1], true
			}
		}
	}
	return spanned
}

// readColumn works out the movement and class of a column from all its labels. ok is false for one that holds no count.
func (s *sheetReader) readColumn(grid [][]string, spanned [][]bool, c int, l *layout) (col column, ok bool) {
	col = column{index: c, movement: words.Movement{Turn: study.NoTurn}}
	var rests []string
	named, generic := false, false
	for r, row := range grid {
		folded := table.Fold(row[c])
		if folded == "" && row[c] != "%" {
			continue
		}
		m := words.ParseMovement(row[c], lettersOfRow(row))
		own := !spanned[r][c] && !slices.ContainsFunc(grid[r+1:], func(below []string) bool { return below[c] != "" })
		if own && !s.isGiven(folded) && (folded == "ignore" || strings.Contains(row[c], "%") || derivedWords.In(folded) || isOther(folded, m, len(grid))) {
			return col, false
		}
		named = true
		if key := slices.IndexFunc(l.keys[:], func(k int) bool { return k >= 0 && namingOf(row[k]) != "" }); key >= 0 && r < len(grid)-1 {
			m.Heading = cmp.Or(m.Heading, namingOf(row[l.keys[key]]).Resolve(m.Compass))
		}
		col.total = col.total || words.Total.In(m.Rest) || (m.Rest == "t" && len(grid) > 1)
		rest := words.Total.Without(m.Rest)
		if s.isGiven(folded) {
			m, rest = words.Movement{Turn: study.NoTurn}, folded
		} else if !s.isClass(rest) {
			generic = generic || (rest != "" && countWords.Without(rest) == "")
			rest = countWords.Without(rest)
		}
		m.Rest = ""
		col.movement, rests = merge(col.movement, m), append(rests, rest)
		if rest != "" {
			col.shown = row[c]
		}
	}
	s.classify(&col, filled(rests), len(grid) > 1 && s.rowHasClasses(grid[len(grid)-1]))
	col.doubtful = col.doubtful && !generic
	return col, named
}

func (s *sheetReader) isGiven(folded string) bool {
	return slices.ContainsFunc(s.options.Classes, func(c study.Class) bool { return table.Fold(c.ID) == folded })
}

func (s *sheetReader) rowHasClasses(row []string) bool {
	return slices.ContainsFunc(row, func(cell string) bool { return s.isClass(table.Fold(cell)) })
}

// isOther reports whether a label names something that is no count, such as an id or a speed.
func isOther(folded string, m words.Movement, headerRows int) bool {
	if m.Turn != study.NoTurn || m.Heading != 0 || (m.Compass != 0 && headerRows > 1) {
		return false
	}
	list := strings.Fields(folded)
	return otherWords.Has(folded) || list[len(list)-1] == "id" || list[0] == "id" || list[0] == "unnamed" || words.Of("speed,velocidad").In(folded)
}

// lettersOfRow lets lone letters be turns only in a row that uses at least two of them.
func lettersOfRow(row []string) *[4]words.Set {
	letters := words.LettersOf(row)
	seen := map[study.Turn]bool{study.NoTurn: true}
	for _, cell := range row {
		if words.ParseMovement(cell, nil).Turn == study.NoTurn {
			seen[words.ParseMovement(cell, letters).Turn] = true
		}
		if len(seen) > 2 {
			return letters
		}
	}
	return nil
}

// classify shares the leftover words of a column's labels, top first, between its class and the name of its approach.
func (s *sheetReader) classify(col *column, rests []string, classesAtBottom bool) {
	at := -1
	for i, rest := range rests {
		if s.isClass(rest) {
			at = i
		}
	}
	moves := col.movement.Heading != 0 || col.movement.Compass != 0 || col.movement.Turn != study.NoTurn
	last := len(rests) - 1
	switch {
	case at >= 0 && at < last && !moves: // "Camión" over "2E"
		rests[at], rests = strings.Join(rests[at:], " "), rests[:at+1]
	case at < 0 && last >= 0 && (classesAtBottom || !moves):
		at, col.doubtful = last, !moves
	}
	if at >= 0 {
		col.class = rests[at]
		rests = slices.Delete(rests, at, at+1)
	}
	if col.movement.Rest = strings.Join(rests, " "); col.movement.Rest != "" {
		col.class = cmp.Or(words.Set(strings.Fields(col.movement.Rest)).Without(col.class), col.class) // "A2 izq" over "Livianos A2"
	}
}

// choose keeps the columns that hold counts. Beside movements or a plain count column, a header
// that nobody knows is no class. A total is a count only where there is nothing for it to sum.
func (l *layout) choose(candidates []column) {
	strict := l.keys[classRole] >= 0 || slices.ContainsFunc(candidates, func(c column) bool {
		return !c.total && !c.doubtful && (c.class == "" || c.movement.Turn != study.NoTurn)
	}) && !slices.ContainsFunc(candidates, func(c column) bool {
		return !c.doubtful && c.class != "" && c.movement.Turn == study.NoTurn && c.movement.Heading == 0
	})
	onlyDoubtful := !slices.ContainsFunc(candidates, func(c column) bool { return !c.doubtful })
	for _, c := range candidates {
		switch {
		case c.total:
			l.totals = append(l.totals, totalColumn{column: c})
		case c.doubtful && strict && !onlyDoubtful:
			l.skip(c.index)
		default:
			l.values = append(l.values, c)
		}
	}
	if len(l.values) == 0 {
		for _, t := range l.totals {
			l.values = append(l.values, t.column)
		}
		l.totals = nil
	}
}

// describe tells the user how the columns were understood.
func (l *layout) describe(inBlocks bool) text.Message {
	byClass := slices.ContainsFunc(l.values, func(c column) bool { return c.class != "" })
	byMovement := slices.ContainsFunc(l.values, func(c column) bool { return c.movement != words.Movement{Turn: study.NoTurn} })
	key := "layout.single"
	switch {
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
