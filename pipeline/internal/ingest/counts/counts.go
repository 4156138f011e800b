// Package counts reads count files in the layouts that consultants have: wide by class, wide by
// movement, both under several header rows, a block or sheet per class, and long. It knows
// them by structure and vocabulary, not by vendor.
package counts

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// Limits on the counts of a study. Every interval holds every stream of its site, so a column
// of unique cells taken for a class would otherwise fill the memory.
const (
	MaxClasses = 500
	MaxStreams = 2_000 // movements by classes, at one site
	MaxValues  = 60_000_000
)

// Options is what the study tells the reader.
type Options struct {
	Classes []study.Class
	Naming  words.Naming
	// Sites are the study's segment and node ids, which a count may write in any letter case.
	Sites []string
}

// Mapping describes a file whose layout is not recognised, or that lacks something.
type Mapping struct {
	study.Source
	File, Sheet string
	Site, Class string
	Approach    study.Heading
	Date        study.Date
	HeaderRow   int
	IntervalMin study.Clock
	TimeIsEnd   bool
	Columns     []ColumnMapping
}

// ColumnMapping says what a column holds, in the words of a header that would be recognised.
type ColumnMapping struct{ Column, Meaning string }

// Reading tells how a file was read.
type Reading struct {
	File  string
	Lines []text.Message
}

// Reader gathers the counts of several files.
type Reader struct {
	options  Options
	classes  []class
	sites    siteSet
	stored   int // values, were every interval to hold every stream of its site
	Findings study.Findings
	Readings []Reading
}

type class struct {
	study.Class
	folded  string
	unknown study.Source // where a class that nobody knows first stood
	used    bool
}

// NewReader starts with no counts.
func NewReader(options Options) *Reader {
	r := &Reader{options: options}
	for _, c := range options.Classes {
		family, _ := words.FamilyOf(table.Fold(c.ID))
		c.Family = family.ID
		r.classes = append(r.classes, class{Class: c, folded: table.Fold(c.ID)})
	}
	return r
}

// classOf finds or adds the class with a folded name. A class of the study also answers to its
// display name and, if it is the only one of its family, to the family's other names.
func (r *Reader) classOf(folded, shown string, at study.Source) int {
	if folded == "" {
		folded, shown = study.Unclassified, ""
	}
	family, recognised := words.FamilyOf(folded)
	sameFamily, kin := -1, 0
	for i := range r.classes {
		c := &r.classes[i]
		given := i < len(r.options.Classes)
		if c.folded == folded || (given && table.Fold(c.Name) == folded) {
			return i
		}
		if given && recognised && c.Family == family.ID {
			sameFamily, kin = i, kin+1
		}
	}
	if kin == 1 {
		return sameFamily
	}
	if table.Fold(shown) != folded || shown == strings.ToUpper(shown) {
		shown = folded
	}
	c := class{folded: folded, Class: study.Class{
		ID: strings.ReplaceAll(folded, " ", "_"), Name: text.Capital(strings.ReplaceAll(shown, "_", " ")),
		Kind: cmp.Or(family.Kind, study.Light), Family: family.ID,
	}}
	if !recognised && folded != study.Unclassified {
		c.unknown = at
	}
	r.classes = append(r.classes, c)
	return len(r.classes) - 1
}

func (r *Reader) isClass(folded string) bool {
	_, recognised := words.FamilyOf(folded)
	return (recognised && !words.IsStreet(folded)) || slices.ContainsFunc(r.options.Classes, func(c study.Class) bool {
		return folded != "" && (table.Fold(c.ID) == folded || table.Fold(c.Name) == folded)
	})
}

// knownSite gives the study's own spelling of a site.
func (r *Reader) knownSite(name string) (id string, known bool) {
	if slices.Contains(r.options.Sites, name) {
		return name, true
	}
	folded := table.Fold(name)
	if i := slices.IndexFunc(r.options.Sites, func(id string) bool { return table.Fold(id) == folded }); i >= 0 && folded != "" {
		return r.options.Sites[i], true
	}
	return name, false
}

// Read adds the counts of a file. mappings are those that name it.
func (r *Reader) Read(book *table.Book, mappings []Mapping) {
	f := &fileReader{Reader: r, book: book, reading: Reading{File: book.File}, mappedColumns: map[string]bool{}}
	if book.Separator == 0 {
		f.say(text.Msg("read.workbook", text.Int(len(book.Sheets))))
	} else {
		names := map[rune]string{',': "separator.comma", ';': "separator.semicolon", '\t': "separator.tab", '|': "separator.bar"}
		f.say(text.Msg("read.text", text.Str(book.Encoding), text.Key(names[book.Separator])))
	}
	errorsBefore := r.Findings.Count(study.Error)
	var skipped []string
	for _, sheet := range book.Sheets {
		held := false
		for _, mapping := range mappingsFor(sheet, mappings) {
			held = f.readSheet(sheet, mapping) || held
		}
		if !held {
			skipped = append(skipped, sheet.Name)
		}
	}
	for _, m := range mappings {
		if m.Sheet != "" && !slices.ContainsFunc(book.Sheets, func(s *table.Sheet) bool { return table.Fold(s.Name) == table.Fold(m.Sheet) }) {
			r.Findings.Add(study.Invalid(m.Source, "sheet", "counts.no-sheet", text.Quote(m.Sheet), text.Str(book.File)))
			continue
		}
		for _, c := range m.Columns {
			if !f.mappedColumns[c.Column] && len(skipped) < len(book.Sheets) && !strings.ContainsAny(m.File, "*?") {
				r.Findings.Add(study.Invalid(m.Source, "columns", "counts.no-column", text.Quote(c.Column), text.Str(book.File)))
			}
		}
	}
	at := study.Source{File: book.File}
	switch {
	case len(skipped) < len(book.Sheets):
		if skipped != nil {
			f.announce(study.UnusedInput, at, text.Msg("read.sheets-skipped", text.Names(skipped)))
		}
	case r.Findings.Count(study.Error) == errorsBefore:
		r.Findings.Add(study.Invalid(study.Source{File: book.File, Line: 1}, "", cmp.Or(f.cause, "counts.no-layout")))
	}
	f.finish()
	r.Readings = append(r.Readings, f.reading)
}

// mappingsFor gives a mapping for each time that a sheet is read: the last that fits it or, where
// several pick columns, each of those. When every mapping names a sheet, the other sheets are not read.
func mappingsFor(sheet *table.Sheet, mappings []Mapping) []Mapping {
	if len(mappings) == 0 {
		return []Mapping{{}}
	}
	for _, name := range []string{table.Fold(sheet.Name), ""} {
		fitting := slices.DeleteFunc(slices.Clone(mappings), func(m Mapping) bool { return table.Fold(m.Sheet) != name })
		if len(fitting) == 0 {
			continue
		}
		last := fitting[len(fitting)-1]
		if last.Columns == nil {
			return []Mapping{last}
		}
		return slices.DeleteFunc(fitting, func(m Mapping) bool { return m.Columns == nil || m.File != last.File })
	}
	return nil
}

func stem(file string) string {
	base := path.Base(strings.ReplaceAll(file, `\`, "/"))
	return strings.TrimSuffix(base, path.Ext(base))
}

// Finish checks the sites, and gives the counts of all the files.
func (r *Reader) Finish() study.Counts {
	var all study.Counts
	if r.stored > MaxValues {
		return all
	}
	for _, s := range r.sites.list {
		if site := r.finishSite(s); len(site.Intervals) > 0 {
			all.Sites = append(all.Sites, site)
		}
	}
	position := make([]int, len(r.classes))
	var unknown []string
	var firstUnknown study.Source
	for i, c := range r.classes {
		if position[i] = len(all.Classes); !c.used {
			continue
		}
		all.Classes = append(all.Classes, c.Class)
		if c.unknown.File != "" {
			unknown, firstUnknown = append(unknown, c.Name), cmp.Or(firstUnknown, c.unknown)
		}
	}
	if unknown != nil {
		r.Findings.Add(study.Warn(study.UnknownClass, firstUnknown, text.Msg("counts.unknown-class", text.Names(unknown))))
	}
	for _, site := range all.Sites {
		for k := range site.Streams {
			site.Streams[k].Class = position[site.Streams[k].Class]
		}
	}
	return all
}
