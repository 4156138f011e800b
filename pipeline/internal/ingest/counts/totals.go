package counts

import (
	"math"
	"slices"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// What a total row may sum: the rows since the last total, or those of its site or its day.
const (
	sinceTotal = iota
	sinceSite
	sinceDay
	totalKinds
)

// tally keeps running sums, to check the file's own totals against its rows.
type tally struct {
	sums       []float64 // by value column, since the header
	marks      [totalKinds][]float64
	recent     [4]float64 // the sums of the last rows, for a rolling hour
	rows       int
	afterTotal bool
	badRows    mismatch
}

// totalColumn is checked against its row, and never added.
type totalColumn struct {
	column
	family   words.Family // of its class, as in "all trucks"
	previous float64
	bad      mismatch
}

// mismatch counts wrong totals, and keeps the first.
type mismatch struct {
	n, line      int
	site, column string
	stated, sum  float64
}

func (m *mismatch) add(line int, site, column string, stated, sum float64) {
	if m.n++; m.n == 1 {
		*m = mismatch{1, line, site, column, stated, sum}
	}
}

func same(a, b float64) bool { return math.Abs(a-b) < 0.51 }

func (b *block) mark(kind int) { b.marks[kind] = append(b.marks[kind][:0], b.sums...) }

func (b *block) tallyRow(row table.Row, t *target) {
	all, vehicles := 0.0, 0.0
	for k, v := range b.vehicles {
		if v > 0 {
			b.sums[k] += float64(v)
			if all += float64(v); t.kinds[k] != study.Ignored {
				vehicles += float64(v)
			}
		}
	}
	b.recent[b.rows%len(b.recent)] = all
	b.rows++
	for i := range b.totals {
		c := &b.totals[i]
		cell := row.Cell(c.index)
		n, plain := table.Digits(cell)
		stated := float64(n)
		if !plain {
			var ok bool
			if stated, ok = b.count(cell, row.Line); !ok {
				continue
			}
		}
		running := same(stated, c.previous+all) || same(stated, b.recent[0]+b.recent[1]+b.recent[2]+b.recent[3])
		if !same(stated, all) && !same(stated, vehicles) && !running && !b.sumsPart(i, t, stated) {
			c.bad.add(row.Line, t.site.id, b.name(c.index), stated, all)
		}
		c.previous = stated
	}
}

// sumsPart reports whether total column i is the sum of the columns since the previous total,
// or of those with its movement and class, with or without pedestrians and bicycles.
func (b *block) sumsPart(i int, t *target, stated float64) bool {
	total, after := &b.totals[i], -1
	if i > 0 {
		after = b.totals[i-1].index
	}
	var sums [4]float64
	for k, c := range b.values {
		v := float64(max(0, b.vehicles[k]))
		m := merge(total.movement, c.movement)
		family := b.classes[t.site.streams[t.streams[k]].Class].Family
		sameClass := total.class == "" || total.class == c.class || total.family.ID == family || total.family.ID == string(t.kinds[k])
		for p, part := range [2]bool{c.index > after && c.index < total.index, m == c.movement && total.date == c.date && sameClass} {
			if part {
				if sums[2*p] += v; t.kinds[k] != study.Ignored {
					sums[2*p+1] += v
				}
			}
		}
	}
	return slices.ContainsFunc(sums[:], func(sum float64) bool { return same(stated, sum) })
}

func (b *block) checkTotalRow(row table.Row) {
	if b.current == nil {
		return
	}
	for k, c := range b.values {
		stated, ok := b.count(row.Cell(c.index), row.Line)
		if !ok || c.dropped || k == b.remainder || same(stated, b.sums[k]) {
			continue
		}
		nearest := b.sums[k]
		for _, mark := range b.marks {
			if mark != nil && math.Abs(b.sums[k]-mark[k]-stated) < math.Abs(nearest-stated) {
				nearest = b.sums[k] - mark[k]
			}
		}
		if !same(stated, nearest) && !c.doubtful {
			b.badRows.add(row.Line, b.current.site.id, b.name(c.index), stated, nearest)
			break
		}
	}
	b.mark(sinceTotal)
	b.afterTotal = true
}

func (b *block) reportTotals() {
	found := []mismatch{b.badRows}
	for _, c := range b.totals {
		found = append(found, c.bad)
	}
	for _, m := range found {
		if m.n > 0 {
			f := totalMismatch(b.sheet.At(m.line), m)
			b.Findings.Add(f)
		}
	}
}

func totalMismatch(at study.Source, m mismatch) study.Finding {
	f := study.Warn(study.TotalMismatch, at, text.Msg("counts.total", text.Short(m.stated), text.Short(m.sum), text.Int(m.n)), m.site)
	f.Column = m.column
	return f
}
