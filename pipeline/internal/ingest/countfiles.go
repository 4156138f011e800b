package ingest

import (
	"io/fs"
	"path"
	"slices"
	"strings"

	"corridor/pipeline/internal/ingest/counts"
	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// names reports whether a mapping's file, which may be a pattern, is this one, by its path or its bare name.
func names(m *counts.Mapping, file string) bool {
	pattern := strings.ToLower(path.Clean(m.File))
	return slices.ContainsFunc([]string{strings.ToLower(file), strings.ToLower(path.Base(file))}, func(name string) bool {
		matched, _ := path.Match(pattern, name)
		return matched || pattern == name
	})
}

func (l *loader) mappingsOf(file string) []counts.Mapping {
	var found []counts.Mapping
	for i := range l.draft.mappings {
		if names(&l.draft.mappings[i], file) {
			found = append(found, l.draft.mappings[i])
		}
	}
	return found
}

func (l *loader) countFiles() []string {
	var files []string
	for _, entry := range l.list(".") {
		stem, isTable := splitName(entry.Name())
		switch named := words.Of(countNames).Has(table.Fold(stem)); {
		case isTable && (named || l.mappingsOf(entry.Name()) != nil):
			files = append(files, entry.Name())
		case named && stem == entry.Name():
			files = append(files, l.tablesUnder(entry.Name())...)
		}
	}
	return files
}

func (l *loader) tablesUnder(dir string) []string {
	var files []string
	for _, entry := range l.list(dir) {
		file := path.Join(dir, entry.Name())
		switch _, isTable := splitName(file); {
		case entry.Type()&fs.ModeDir != 0:
			files = append(files, l.tablesUnder(file)...)
		case isTable:
			files = append(files, file)
		default:
			l.findings.Add(study.Remark(study.UnusedInput, study.Source{File: file}, text.Msg("folder.not-a-table")))
		}
	}
	return files
}

func (l *loader) readCounts(s *study.Study) []counts.Reading {
	var sites []string
	for i := range s.Scenarios {
		for _, id := range siteIDs(&s.Scenarios[i].Network) {
			if !slices.Contains(sites, id) {
				sites = append(sites, id)
			}
		}
	}
	reader := counts.NewReader(counts.Options{Classes: l.draft.Classes, Naming: l.draft.naming, Sites: sites})
	files := l.countFiles()
	before := l.findings.Count(study.Error)
	for _, file := range files {
		if book := l.openBook(file, false); book != nil {
			reader.Read(book, l.mappingsOf(file))
		}
	}
	for i := range l.draft.mappings {
		if m := &l.draft.mappings[i]; !slices.ContainsFunc(files, func(file string) bool { return names(m, file) }) {
			l.findings.Add(study.Invalid(m.Source, "file", "counts.no-file", text.Quote(m.File)))
		}
	}
	s.Counts = reader.Finish()
	l.findings.Add(reader.Findings...)
	l.countsLost = l.findings.Count(study.Error) > before
	for i := range s.Counts.Sites {
		if site := &s.Counts.Sites[i]; len(sites) > 0 && !slices.Contains(sites, site.ID) {
			m := text.Msg("counts.other-site", text.Quote(site.ID), text.Str(words.Nearest(site.ID, sites)))
			l.findings.Add(study.Remark(study.UnusedInput, site.Source, m, site.ID))
		}
	}
	return reader.Readings
}
