package counts

import (
	"cmp"
	"regexp"
	"strings"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// context is what titles, the sheet's name and the file's name say about the rows below.
type context struct {
	site     string
	class    string
	movement words.Movement
	date     string
	dateLine int
}

var (
	defaultSheetName = regexp.MustCompile(`^(sheet|hoja|table|tabla|data|datos|counts?|aforos?|conteos?) ?\d*$`)
	summaryNames     = words.Of("total,totals,totales,summary,resumen,consolidado,all vehicles,todos")
	dateInName       = regexp.MustCompile(`[ _-]*(\d{4}-\d\d-\d\d)[ _-]*`)
)

// startContext reads the names of the file and the sheet.
func (s *sheetReader) startContext() {
	name := stem(s.book.File)
	s.context = context{site: name, movement: words.Movement{Turn: study.NoTurn}}
	if m := dateInName.FindStringSubmatch(name); m != nil {
		s.context.date, s.context.site = m[1], cmp.Or(strings.Replace(name, m[0], "", 1), name)
	}
	folded := table.Fold(s.sheet.Name)
	if _, known := s.knownSite(s.sheet.Name); known {
		s.context.site = s.sheet.Name
	} else if len(s.book.Sheets) > 1 && !defaultSheetName.MatchString(folded) && table.Weekday(folded) < 0 && !s.readTitle(s.sheet.Name, 0) {
		if s.sheetsAreClasses {
			s.context.class = s.sheet.Name
		} else {
			s.context.site = s.sheet.Name
		}
	}
	s.sheetsAreClasses = s.sheetsAreClasses || s.context.class != ""
}

// readTitle takes a text that is, by itself, a class, a movement, a date or a site of the study.
func (s *sheetReader) readTitle(title string, line int) bool {
	folded := table.Fold(title)
	bare := countWords.Without(folded)
	m := words.ParseMovement(title, nil)
	_, _, isDate := s.book.Date(title)
	_, isSite := s.knownSite(title)
	switch {
	case isSite:
		s.context.site = title
	case words.BothWays.Has(folded):
		s.context.movement = words.Movement{Turn: study.NoTurn}
	case summaryNames.Has(folded) || summaryNames.Has(bare):
		s.context.class, s.context.movement = "", words.Movement{Turn: study.NoTurn}
	case isDate && !table.IsNumber(title):
		s.context.date, s.context.dateLine = title, line
	case (m.Heading != 0 || m.Compass != 0 || m.Turn != study.NoTurn) && (m.Rest == "" || s.isClass(m.Rest)):
		s.context.movement, s.context.class = m, cmp.Or(m.Rest, s.context.class)
	case s.isClass(bare) && s.onlyClassWords(bare):
		if s.context.class = title; bare != folded {
			s.context.class = bare
		}
	default:
		return false
	}
	return true
}

// onlyClassWords tells "Single-Unit Trucks" from "Terminal de buses".
func (s *sheetReader) onlyClassWords(folded string) bool {
	list := strings.Fields(folded)
	return len(list) <= 4 && (len(list) == 1 || s.isClass(list[0]) || s.isClass(list[0]+" "+list[1]) || words.Of("work,passenger,school").Has(list[0]))
}

// readPreamble takes "label: value" pairs and lone titles from the rows above a header.
func (s *sheetReader) readPreamble(rows []table.Row) {
	siteRank := len(roleSets[siteRole])
	for i, row := range rows {
		cells := filled(row.Cells)
		if len(cells) == 1 && !strings.Contains(cells[0], ":") {
			// Among blocks of classes, a title that nobody knows is one more class.
			if !s.readTitle(cells[0], row.Line) && s.blocks > 0 && s.context.class != "" && i == len(rows)-1 {
				s.context.class = cells[0]
			}
			continue
		}
		for k, cell := range cells {
			label, value, _ := strings.Cut(cell, ":")
			if value = strings.TrimSpace(value); value == "" && k+1 < len(cells) && !strings.HasSuffix(cells[k+1], ":") {
				value = cells[k+1]
			}
			h := headerOf(label)
			if date := s.spreadDate(cells[k+1:]); h.role == dateRole && date != "" {
				value = date
			} else if h.role == dateRole && k+2 < len(cells) && table.Weekday(table.Fold(value)) >= 0 {
				value += " " + cells[k+2]
			}
			if value != "" && !strings.Contains(label, "%") && (h.role != siteRole || h.rank <= siteRank) {
				if s.readPair(h.role, label, value, row.Line); h.role == siteRole {
					siteRank = h.rank
				}
			}
		}
	}
}

// spreadDate joins a date typed over the first of the cells, as in "lunes, 25, 4, 2022". It is blank if there is none.
func (s *sheetReader) spreadDate(cells []string) string {
	for n := 3; n <= min(4, len(cells)); n++ {
		if date := strings.Join(cells[:n], " "); table.IsNumber(cells[n-1]) && table.IsNumber(cells[n-3]) && s.looksLikeDate(date) {
			return date
		}
	}
	return ""
}

func (s *sheetReader) readPair(r role, label, value string, line int) {
	switch r {
	case siteRole:
		_, keep := s.knownSite(s.context.site)
		if _, known := s.knownSite(value); known || !keep {
			s.context.site = value
		}
	case dateRole:
		if _, _, ok := s.book.Date(value); ok {
			s.context.date, s.context.dateLine = value, line
		}
	case classRole:
		if s.isClass(table.Fold(value)) {
			s.context.class = value
		}
	case approachRole, movementRole:
		m := words.ParseMovement(value, nil)
		m.Heading = cmp.Or(m.Heading, namingOf(label).Resolve(m.Compass))
		if words.BothWays.Has(m.Rest) {
			m.Rest = ""
		} else if r == movementRole {
			m = merge(m, s.context.movement)
		}
		s.context.movement = m
	default:
	}
}

// merge fills what a label leaves out from another.
func merge(m, other words.Movement) words.Movement {
	m.Heading, m.Compass = cmp.Or(m.Heading, other.Heading), cmp.Or(m.Compass, other.Compass)
	if m.Across = m.Across || other.Across; m.Turn == study.NoTurn {
		m.Turn = other.Turn
	}
	if m.Rest == "" || other.Rest == "" || m.Rest == other.Rest {
		m.Rest = cmp.Or(m.Rest, other.Rest)
	} else {
		m.Rest += " " + other.Rest
	}
	return m
}

// contextDay is the date of rows that have none of their own.
func (s *sheetReader) contextDay() study.Date {
	if s.mapping.Date != 0 || s.context.date == "" {
		return s.mapping.Date
	}
	day, _ := s.readDate(s.context.date, s.context.dateLine, "")
	return day
}

func (s *sheetReader) readDate(cell string, line int, column string) (study.Date, bool) {
	day, ambiguous, ok := s.book.Date(cell)
	if ambiguous && !s.warnedOfOrder {
		s.warnedOfOrder = true
		s.fail(study.Invalid(s.sheet.At(line), column, "cell.date-order", text.Quote(cell)).As(study.AmbiguousInput))
	} else if !ok {
		s.fail(study.Invalid(s.sheet.At(line), column, "cell.date", text.Quote(cell)))
	}
	return day, ok
}

func filled(cells []string) []string {
	var kept []string
	for _, c := range cells {
		if c != "" {
			kept = append(kept, c)
		}
	}
	return kept
}
