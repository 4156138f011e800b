package counts

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// block reads the data rows under one header. It is the hot path of a large file, so it
// remembers what each distinct cell meant.
type block struct {
	*sheetReader
	*layout
	clock
	tally

	key      rowKey
	current  *target
	targets  map[rowKey]*target
	vehicles []float32
	letters  *[4]words.Set
	days     []study.Date // of each value column, where each is one day

	warnedOfFractions bool
}

// rowKey is the site, approach, movement and class cells of a row.
type rowKey [classRole + 1]string

// target is where the value columns of rows with one key go.
type target struct {
	site    *site
	streams []int
	kinds   []study.ClassKind
	isTotal bool
}

func newBlock(s *sheetReader, l *layout) *block {
	b := &block{sheetReader: s, layout: l, targets: map[rowKey]*target{}, vehicles: make([]float32, len(l.values))}
	b.startClock()
	for _, c := range l.values {
		if c.date != "" {
			day, _ := b.readDate(c.date, l.line, b.name(c.index))
			b.days = append(b.days, day)
		}
	}
	b.sums = make([]float64, len(l.values))
	for i := range l.totals {
		family, _ := words.FamilyOf(l.totals[i].class)
		l.totals[i] = totalColumn{column: l.totals[i].column, family: family}
	}
	return b
}

func (b *block) name(column int) string {
	if column < 0 || column >= len(b.names) {
		return ""
	}
	return b.names[column]
}

func (b *block) hasNumbers(row table.Row) bool {
	return slices.ContainsFunc(b.values, func(c column) bool { return table.IsNumber(row.Cell(c.index)) })
}

// data reads a row, and reports false if it is not one of data.
func (b *block) data(row table.Row) bool {
	key, keyed := b.keyOfRow(row)
	above := b.last
	times, ok := b.timesOf(row, keyed)
	if !ok {
		return false
	}
	t, changed := b.current, key != b.key || b.current == nil
	if changed {
		if t = b.targets[key]; t == nil {
			t = b.newTarget(key, row.Line)
		}
	}
	if b.stopped {
		return true
	} else if t.isTotal {
		if key[siteRole] != b.key[siteRole] && !keyed {
			b.checkTotalRow(row)
		}
		return true
	}
	if changed {
		if b.current == nil || t.site != b.current.site {
			b.mark(sinceSite)
		}
		b.key, b.current = key, t
	}
	// 7:00-8:00 under 7:45-8:00 sums the rows above. It is stored, to be checked against them.
	subtotal := !changed && times.Range && above.Range && times.End == above.End && times.Start != above.Start && times.Start != times.End
	span, ok := b.place(row, times, changed, subtotal)
	if !ok || !b.readVehicles(row) {
		return true
	}
	if b.afterTotal = subtotal; subtotal {
		b.mark(sinceTotal)
	} else {
		b.tallyRow(row, t)
	}
	b.storeRow(t, span, row.Line)
	return true
}

// keyOfRow also tells whether the row names its own approach, movement or class.
// A blank cell repeats the one above, as under a merged cell, until the site changes.
func (b *block) keyOfRow(row table.Row) (key rowKey, keyed bool) {
	if site := row.Cell(b.keys[siteRole]); site == "" || site == b.key[siteRole] {
		key = b.key
	} else {
		key[siteRole] = site
	}
	for r := approachRole; r <= classRole; r++ {
		if cell := row.Cell(b.keys[r]); cell != "" {
			key[r], keyed = cell, true
		}
	}
	return key, keyed
}

func (b *block) newTarget(key rowKey, line int) *target {
	t := &target{}
	b.targets[key] = t
	for _, cell := range key {
		folded := table.Fold(cell)
		t.isTotal = t.isTotal || (words.Total.In(folded) && !b.isKnownSite(cell))
	}
	if t.isTotal {
		b.announce(study.UnusedInput, b.sheet.At(line), text.Msg("read.summary-rows"))
		return t
	}
	id, _ := b.knownSite(text.OneLine(cmp.Or(b.mapping.Site, key[siteRole], b.context.site)))
	t.site = b.own.get(id, b.sheet.At(line))
	approach := words.ParseMovement(key[approachRole], nil)
	approach.Heading = cmp.Or(approach.Heading, b.naming.Resolve(approach.Compass))
	var letters *[4]words.Set
	if key[movementRole] != "" {
		if b.letters == nil {
			b.letters = words.LettersOf(b.sheet.Sample(b.keys[movementRole], b.line+1))
		}
		letters = b.letters
	}
	ofRow := merge(merge(approach, words.ParseMovement(key[movementRole], letters)), b.context.movement)
	if words.BothWays.Has(approach.Rest) {
		ofRow = words.ParseMovement(key[movementRole], letters)
	}
	for _, c := range b.values {
		m := merge(c.movement, ofRow)
		shown := cmp.Or(key[classRole], b.mapping.Class, b.context.class)
		folded := table.Fold(shown)
		if c.class != "" && (key[classRole] == "" || !c.doubtful) {
			folded, shown = c.class, c.shown
		}
		if b.isClass(m.Rest) && m.Turn == study.NoTurn { // a movement called "peds"
			folded, shown, m.Rest = m.Rest, m.Rest, ""
		}
		s := stream{Stream: b.streamOf(m), doubtful: c.doubtful, across: m.Across && m.Turn == study.NoTurn}
		s.Class = b.classOf(folded, shown, b.sheet.At(b.line))
		t.streams, t.kinds = append(t.streams, t.site.stream(s)), append(t.kinds, b.classes[s.Class].Kind)
	}
	if len(b.classes) > MaxClasses || len(t.site.streams) > MaxStreams {
		b.stop(study.Invalid(b.sheet.At(line), "", "limit.streams", text.Int(MaxClasses), text.Int(MaxStreams)).As(study.LimitExceeded))
	}
	return t
}

func (b *block) isKnownSite(name string) bool {
	_, known := b.knownSite(name)
	return known
}

// streamOf settles the heading. A bare compass label stays a label unless the study says
// what it means; in an English sheet NE, NW, SE and SW are headings.
func (b *block) streamOf(m words.Movement) study.Stream {
	s := study.Stream{Approach: cmp.Or(m.Heading, b.options.Naming.Resolve(m.Compass), b.mapping.Approach), Turn: m.Turn}
	if s.Approach == 0 && m.Diagonal() && !b.spanish {
		s.Approach = m.Compass
	}
	if s.Approach == 0 {
		s.Label = strings.ToUpper(cmp.Or(strings.TrimSuffix(m.Compass.String(), "B"), m.Rest))
	} else if m.Turn == study.NoTurn && b.keys[movementRole] >= 0 {
		s.Label = strings.ToUpper(m.Rest)
	}
	return s
}

// mostVehicles is the largest count in one cell. Stored counts are exact up to 2^24.
const mostVehicles = 10_000_000

// readVehicles fills b.vehicles. A blank among numbers is a zero; a row of blanks is missing.
func (b *block) readVehicles(row table.Row) bool {
	counted, ok := false, true
	for k := range b.values {
		c := &b.values[k]
		cell := row.Cell(c.index)
		if n, plain := table.Digits(cell); plain && n <= mostVehicles && !c.dropped {
			b.vehicles[k], counted = float32(n), true
			c.numbers++
			b.sawZero = b.sawZero || n == 0
			continue
		}
		v, good := b.unusualCell(c, cell, row.Line)
		b.vehicles[k], ok = v, ok && good
		counted = counted || (cell != "" && v >= 0 && !zeroCells.Has(cell))
	}
	if !counted && !b.hasDashes(row) {
		for k := range b.vehicles {
			b.vehicles[k] = missing
		}
	}
	if len(row.Cells) > b.width {
		b.fail(study.Invalid(b.sheet.At(row.Line), "", "row.extra", text.Int(len(row.Cells)), text.Int(b.width)))
		return false
	}
	return ok && (b.remainder < 0 || b.takeRemainder(row))
}

// takeRemainder leaves in the column of all vehicles those that the other columns do not hold.
func (b *block) takeRemainder(row table.Row) bool {
	all, others := b.vehicles[b.remainder], float32(0)
	for k, v := range b.vehicles {
		if k != b.remainder {
			others += max(0, v)
		}
	}
	if column := b.values[b.remainder].index; all >= 0 && all < others {
		b.fail(study.Invalid(b.sheet.At(row.Line), b.name(column), "cell.range", text.Quote(row.Cell(column)), text.Short(float64(others)), text.Int(mostVehicles)))
		return false
	} else if all >= 0 {
		b.vehicles[b.remainder] -= others
	}
	return true
}

func (b *block) hasDashes(row table.Row) bool {
	return slices.ContainsFunc(b.values, func(c column) bool { return zeroCells.Has(row.Cell(c.index)) })
}

func (b *block) unusualCell(c *column, cell string, line int) (vehicles float32, ok bool) {
	switch {
	case c.dropped:
		return unset, true
	case cell == "" || zeroCells.Has(cell):
		return 0, true
	case unknownCells.Has(strings.ToLower(cell)):
		return missing, true
	}
	v, ok := b.count(cell, line)
	at := b.sheet.At(line)
	switch {
	case c.doubtful && c.numbers == 0 && (!ok || v < 0 || v != math.Trunc(v)):
		c.dropped = true
		b.announce(study.UnusedInput, at, text.Msg("read.columns-skipped", text.Str(b.name(c.index))))
		b.dropStreams(c)
		return unset, true
	case !ok:
		b.fail(study.Invalid(at, b.name(c.index), "cell.count", text.Quote(cell)))
	case v < 0 || v > mostVehicles:
		b.fail(study.Invalid(at, b.name(c.index), "cell.range", text.Quote(cell), text.Int(0), text.Int(mostVehicles)))
		return 0, false
	case v != math.Trunc(v) && !b.warnedOfFractions:
		b.warnedOfFractions = true
		b.Findings.Add(study.Warn(study.ImplausibleVolume, at, text.Msg("counts.fraction", text.Quote(cell))))
	}
	c.numbers++
	return float32(v), ok
}

// dropStreams forgets the blanks that a column gave before it proved to hold no counts.
func (b *block) dropStreams(c *column) {
	k := slices.IndexFunc(b.values, func(v column) bool { return v.index == c.index })
	for _, t := range b.targets {
		if t.site != nil {
			t.site.streams[t.streams[k]].dropped = true
		}
	}
}

// count reads a number of vehicles. Vehicles are whole, so 1.234 is a thousand and more.
func (b *block) count(cell string, line int) (float64, bool) {
	n, ok := b.book.Number(cell)
	if n.Ambiguous {
		b.announce(study.Interpreted, b.sheet.At(line), text.Msg("read.thousands"))
		return n.Thousands, true
	}
	return n.Value, ok
}
