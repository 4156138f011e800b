package ingest

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

func badCell(key string, args ...text.Arg) *study.Finding {
	f := study.Invalid(study.Source{}, "", key, args...)
	return &f
}

var dashes = words.Of("-,–,—")

// cell gives the canonical form of a cell: metric, with a decimal point, in the model's own words.
func (t *tableReader) cell(c *Column, cell string, factor float64, at study.Source) (string, *study.Finding) {
	if cell == "" || (c.kind != textCell && dashes.Has(cell)) {
		if c.Required {
			return "", badCell("cell.blank")
		}
		return "", nil
	}
	switch c.kind {
	case textCell:
		return strings.Join(strings.Fields(text.OneLine(cell)), " "), nil
	case headingCell:
		h, problem := t.heading(cell, c.Name == "direction")
		return h.String(), problem
	case turnsCell:
		if turns, ok := words.ParseTurns(cell, t.letters); ok {
			return turns.String(), nil
		}
		return "", badCell("cell.turns", text.Quote(cell))
	case movementsCell:
		return t.movements(cell)
	case choiceCell:
		var values []string
		for _, option := range c.choices {
			if folded := table.Fold(cell); folded == table.Fold(option.value) && folded != "" || words.Of(option.words).Has(folded) {
				return option.value, nil
			}
			values = append(values, cmp.Or(option.value, words.Of(option.words)[0]))
		}
		return "", badCell("cell.choice", text.Quote(cell), text.Str(strings.Join(values, ", ")))
	default:
		return t.number(c, cell, factor, at)
	}
}

func (t *tableReader) number(c *Column, cell string, factor float64, at study.Source) (string, *study.Finding) {
	digits := cell
	if end := strings.LastIndexAny(cell, "0123456789") + 1; end > 0 && end < len(cell) {
		if own, isUnit := c.factorOf(cell[end:]); isUnit {
			digits, factor = cell[:end], own
		}
	}
	if roman := slices.Index([]string{"I", "II", "III"}, strings.ToUpper(cell)); roman >= 0 && c.Name == "arterial_class" {
		digits = strconv.Itoa(roman + 1)
	}
	n, ok := t.sheet.Number(digits)
	if !ok {
		return "", badCell("cell.number", text.Quote(cell))
	}
	fits := func(v float64) bool { return v*factor >= c.low-1e-9 && v*factor <= c.high+1e-9 }
	v := n.Value
	if n.Ambiguous && fits(n.Thousands) {
		switch {
		case c.kind != numberCell || (!fits(n.Value) && !n.PointLikely):
			v = n.Thousands
			t.findings.Add(study.Remark(study.Interpreted, study.Source{File: at.File}, text.Msg("read.thousands")))
		case !n.PointLikely:
			f := badCell("cell.decimal-mark", text.Quote(cell)).As(study.AmbiguousInput)
			return "", &f
		}
	}
	switch {
	case !fits(v):
		return "", badCell("cell.range", text.Quote(cell), text.Short(c.low/factor), text.Short(c.high/factor))
	case c.kind == wholeCell && v != math.Trunc(v):
		return "", badCell("cell.whole", text.Quote(cell))
	}
	// Fifteen digits are all that a spreadsheet keeps, and drop its binary residue.
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v*factor, 'g', 15, 64), 64)
	return strconv.FormatFloat(v, 'f', -1, 64), nil
}

// heading reads an approach. In these tables NE, NW, SE and SW are headings; other bare compass
// labels need approach_names, except as the direction of a segment.
func (t *tableReader) heading(cell string, isDirection bool) (study.Heading, *study.Finding) {
	if h := study.ParseHeading(strings.ToUpper(cell)); h != 0 {
		if t.bareLegs && !isDirection && words.ParseMovement(cell, nil).Diagonal() {
			f := badCell("cell.diagonal", text.Quote(cell), text.Str(h.String())).As(study.AmbiguousInput)
			return 0, &f
		}
		return h, nil
	}
	m := words.ParseMovement(cell, nil)
	if m.Turn != study.NoTurn || m.Rest != "" {
		return 0, badCell("cell.heading", text.Quote(cell))
	}
	return t.resolve(m, cell, isDirection)
}

// namesLegs reports whether a column calls legs by bare compass labels, among which NE could be a leg too.
func (t *tableReader) namesLegs(column int) bool {
	return t.draft.naming == words.ByLeg && slices.ContainsFunc(t.sheet.Sample(column, t.header.Line+1), func(cell string) bool {
		m := words.ParseMovement(cell, nil)
		return m.Compass != 0 && m.Rest == "" && study.ParseHeading(strings.ToUpper(cell)) == 0
	})
}

func (t *tableReader) resolve(m words.Movement, cell string, isDirection bool) (study.Heading, *study.Finding) {
	naming := t.draft.naming
	if isDirection {
		naming = words.ByHeading
	}
	if h := cmp.Or(m.Heading, naming.Resolve(m.Compass)); h != 0 {
		return h, nil
	}
	if m.Compass == 0 {
		return 0, badCell("cell.heading", text.Quote(cell))
	}
	f := badCell("cell.compass", text.Quote(cell)).As(study.AmbiguousInput)
	return 0, &f
}

var (
	listMarks   = regexp.MustCompile(`\s*[,;+/&|]\s*|\s+(?:y|and)\s+`)
	pedestrians = words.Of("ped,peds,pedestrian,pedestrians,peaton,peatones,peatonal")
)

// movements reads a phase's list: codes such as "EB WBL", or phrases divided by commas.
func (t *tableReader) movements(cell string) (string, *study.Finding) {
	var all study.Movements
	for _, item := range listMarks.Split(cell, -1) {
		var m study.Movements
		if pedestrians.Has(table.Fold(item)) {
			continue
		}
		if m.UnmarshalText([]byte(strings.ToUpper(table.Fold(item)))) != nil || m.PedestriansOnly() {
			label := words.ParseMovement(item, nil)
			h, problem := t.resolve(label, item, false)
			if label.Rest != "" || (label.Heading == 0 && label.Compass == 0) || len(strings.Fields(item)) > 1 && !phrase(item) {
				return "", badCell("cell.movements", text.Quote(cell))
			} else if problem != nil {
				return "", problem
			}
			if m = (study.Movements{}); label.Turn == study.NoTurn {
				m[h] = study.AllTurns
			} else {
				m[h] = label.Turn.Only()
			}
		}
		for h := range all {
			all[h] |= m[h]
		}
	}
	return all.String(), nil
}

// phrase reports whether several words describe one movement: at most one place and one turn.
func phrase(item string) bool {
	places, turns := 0, 0
	for word := range strings.FieldsSeq(item) {
		m := words.ParseMovement(word, nil)
		if m.Heading != 0 || m.Compass != 0 {
			places++
		}
		if m.Turn != study.NoTurn {
			turns++
		}
	}
	return places == 1 && turns <= 1
}

// checkPercentages finds a column of percentages that were typed as fractions.
func (t *tableReader) checkPercentages() {
	for k, c := range t.schema.Columns {
		if !strings.HasSuffix(c.Name, "_pct") || t.percentSigns {
			continue
		}
		largest, at, limit := 0.0, 0, 1.0
		if c.Name == "grade_pct" {
			limit = 0.2 // gentle grades are common
		}
		for i, row := range t.clean[1:] {
			if v, _ := strconv.ParseFloat(row[k], 64); math.Abs(v) > largest { // a blank is 0
				largest, at = math.Abs(v), i
			}
		}
		if largest > 0 && largest < limit {
			f := study.Warn(study.Interpreted, t.sources[at], text.Msg("cell.fraction", text.Short(largest), text.Short(100*largest)))
			f.Column = c.Name
			t.findings.Add(f)
		}
	}
}
