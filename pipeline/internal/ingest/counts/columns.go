package counts

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
)

// leftover is the words of a label that name no movement.
type leftover struct {
	words, shown string
	amongClasses bool
}

var (
	speedBin = regexp.MustCompile(`(?i)^([<>]=?\s*\d+|\d+\s*(-|to)\s*[<]?\d+|\d+\s*\+)\s*(mph|km/?h|kph)?$`)
	// Folding would make one class of "<6 Axl Multi" and ">6 Axl Multi".
	comparisons = strings.NewReplacer(">=", " ", "<=", " ", "<", " under ", ">", " over ")
)

// readColumn works out the movement and class of a column from all its labels. ok is false for one that holds no count.
func (s *sheetReader) readColumn(rows []labelRow, c int, l *layout) (col column, ok bool) {
	col = column{index: c, movement: words.Movement{Turn: study.NoTurn}}
	var rests []leftover
	var sides []string
	named, generic := false, false
	for r, row := range rows {
		label := row.cells[c]
		folded := table.Fold(label)
		if folded == "" && label != "%" {
			continue
		}
		if s.isGiven(folded) {
			named, rests = true, append(rests, leftover{folded, label, true})
			continue
		}
		m := words.ParseMovement(comparisons.Replace(label), row.letters)
		own := !row.spanned[c] && !slices.ContainsFunc(rows[r+1:], func(below labelRow) bool { return below.cells[c] != "" })
		if own && rateLabel.MatchString(folded) {
			named, generic, col.rate = true, true, true
			continue
		}
		if strings.Contains(label, "%") || restatedWords.In(folded) || own && (folded == "ignore" || derivedWords.In(folded) || isOther(folded, m, len(rows))) {
			return col, false
		}
		if own && sideLabel.MatchString(folded) && m.Heading == 0 && m.Compass == 0 && !row.hasClasses {
			named, sides = true, append(sides, folded)
			continue
		}
		if named = true; s.readWhen(label, &col, l) || speedBin.MatchString(label) {
			generic = true
			continue
		}
		if key := slices.IndexFunc(l.keys[:], func(k int) bool { return k >= 0 && namingOf(row.cells[k]) != "" }); key >= 0 && r < len(rows)-1 {
			m.Heading = cmp.Or(m.Heading, namingOf(row.cells[l.keys[key]]).Resolve(m.Compass))
		}
		if words.BothWays.Has(folded) {
			col.total = true
			continue
		}
		col.total = col.total || words.Total.In(m.Rest) || (m.Rest == "t" && len(rows) > 1) || (own && strings.HasPrefix(m.Rest, "all "))
		rest := words.Total.Without(m.Rest)
		if _, numbered := table.Digits(countWords.Without(rest)); !s.isClass(rest) && !numbered {
			generic = generic || (rest != "" && countWords.Without(rest) == "")
			rest = countWords.Without(rest)
		}
		if m.Rest = ""; rest != "" {
			rests = append(rests, leftover{rest, label, row.hasClasses && !words.IsStreet(rest)})
		}
		col.movement = merge(col.movement, m)
	}
	s.classify(&col, rests)
	col.movement = merge(col.movement, words.Movement{Turn: study.NoTurn, Rest: strings.Join(sides, " ")})
	col.doubtful = col.doubtful && !generic
	return col, named
}

// readWhen reports whether a label tells when its column was counted. A date will do; the other
// kinds would have their vehicles added up as if they were classes, and are refused.
func (s *sheetReader) readWhen(label string, col *column, l *layout) bool {
	switch folded := table.Fold(label); {
	case s.looksLikeDate(label):
		col.date = label
	case table.Weekday(folded) >= 0:
		if col.date == "" && s.mapping.Date == 0 {
			l.refuse(col.index, "counts.weekday-columns")
		}
	case halfOf(label) != "" || (strings.Contains(label, ":") && looksLikeTime(label)):
		l.refuse(col.index, "counts.time-columns")
	default:
		return false
	}
	if col.date != "" && l.refusal != nil && l.refusal.Message.Key == "counts.weekday-columns" {
		l.refusal = nil // the weekday stands over its date
	}
	return true
}

func (s *sheetReader) isGiven(folded string) bool {
	return slices.ContainsFunc(s.options.Classes, func(c study.Class) bool { return table.Fold(c.ID) == folded })
}

// isOther reports whether a label names something that is no count, such as an id or a speed.
func isOther(folded string, m words.Movement, headerRows int) bool {
	if m.Turn != study.NoTurn || m.Heading != 0 || (m.Compass != 0 && headerRows > 1) {
		return false
	}
	list := strings.Fields(folded)
	return otherWords.Has(folded) || list[len(list)-1] == "id" || list[0] == "id" || list[0] == "unnamed" || words.Of("speed,velocidad").In(folded)
}

// classify shares the leftover words of a column's labels, top first, between its class and the name of its approach.
func (s *sheetReader) classify(col *column, rests []leftover) {
	moves := col.movement != words.Movement{Turn: study.NoTurn}
	var class, place []string
	for i, rest := range rests {
		family, _ := words.FamilyOf(rest.words)
		known, below := s.isClass(rest.words), rests[i+1:]
		switch {
		case known && (s.isGiven(rest.words) || class == nil && !family.Broad()):
			class, col.shown = []string{rest.words}, rest.shown
		case known && family.Broad() && slices.ContainsFunc(below, func(b leftover) bool { return b.amongClasses }):
			// "Livianos" only groups the classes below it.
		case known, class != nil && !moves: // "Camión" over "2E"
			class, col.shown = append(class, rest.words), strings.TrimSpace(col.shown+" "+rest.shown)
		case class == nil && len(below) == 0 && (rest.amongClasses || !moves):
			class, col.shown, col.doubtful = []string{rest.words}, rest.shown, !moves
		default:
			place = append(place, rest.words)
		}
	}
	col.class, col.movement.Rest = strings.Join(class, " "), strings.Join(place, " ")
	if place != nil {
		col.class = cmp.Or(words.Set(strings.Fields(col.movement.Rest)).Without(col.class), col.class) // "A2 izq" over "Livianos A2"
	}
}

// withoutRates leaves out columns of vehicles per hour. They are counts only where there are no
// others and each row is an hour.
func (s *sheetReader) withoutRates(candidates []column, l *layout, first table.Row) []column {
	if !slices.ContainsFunc(candidates, func(c column) bool { return !c.rate }) && candidates != nil && s.isHourly(l, first) {
		return candidates
	}
	return slices.DeleteFunc(candidates, func(c column) bool {
		if c.rate {
			l.skip(c.index)
		}
		return c.rate
	})
}

// isHourly reports whether the first two rows start an hour apart.
func (s *sheetReader) isHourly(l *layout, first table.Row) bool {
	var starts []study.Clock
	for _, cell := range s.sheet.Sample(l.keys[startRole], first.Line) {
		_, face := table.SplitDateTime(cell)
		if t, ok := table.ParseTimes(face, false); ok && !slices.Contains(starts, t.Start) {
			if starts = append(starts, t.Start); len(starts) == 2 {
				return (starts[1]-starts[0]+study.Midnight)%halfDay == study.Hour
			}
		}
	}
	return false
}

// choose keeps the columns that hold counts. A total is a count only where there is nothing for it to sum.
func (l *layout) choose(candidates []column) {
	has := func(test func(column) bool) bool {
		return slices.ContainsFunc(candidates, func(c column) bool { return !c.doubtful && test(c) })
	}
	plain := has(func(c column) bool { return !c.total && (c.class == "" || c.movement.Turn != study.NoTurn) })
	byClass := has(func(c column) bool {
		return c.class != "" && c.movement.Turn == study.NoTurn && c.movement.Heading == 0
	})
	byDay := has(func(c column) bool { return c.date != "" })
	// Beside movements or a plain count column, a header that nobody knows is no class.
	strict := has(func(column) bool { return l.keys[classRole] >= 0 }) || (plain && !byClass)
	for _, c := range candidates {
		switch {
		case c.total:
			l.totals = append(l.totals, totalColumn{column: c})
		case byDay && c.date == "":
			l.skip(c.index)
		case c.doubtful && strict:
			l.skip(c.index)
			l.unknown = append(l.unknown, c.index)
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

// findRemainder recognises all vehicles beside only the heavy ones among them, as in "Volume, Trucks".
func (s *sheetReader) findRemainder(l *layout, first table.Row) {
	columns := slices.Clone(l.values)
	for _, t := range l.totals {
		columns = append(columns, t.column)
	}
	whole, heavies := -1, 0
	for k, c := range columns {
		n, _ := table.Digits(first.Cell(c.index))
		switch family, _ := words.FamilyOf(c.class); {
		case c.movement != words.Movement{Turn: study.NoTurn} || c.date != "":
			return
		case c.class == "" && whole < 0:
			whole = k
		case family.Kind == study.Heavy && !c.total:
			heavies += n
		default:
			return
		}
	}
	if whole < 0 || len(columns) == 1 {
		return
	}
	// Several heavy classes that make up the total are a count of heavy vehicles alone.
	if all, _ := table.Digits(first.Cell(columns[whole].index)); len(columns) == 2 || all > heavies {
		columns[whole].class = "light"
		l.values, l.totals, l.remainder = columns, nil, whole
	}
}
