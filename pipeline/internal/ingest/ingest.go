// Package ingest reads a study folder into the model. It goes on after an error, so that one
// run reports them all, and it reads nothing outside the folder.
package ingest

import (
	"crypto/sha256"
	"encoding/hex"
	"io/fs"
	"path"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"

	"corridor/pipeline/internal/ingest/counts"
	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// SettingsFile marks a folder as a study.
const SettingsFile = "study.yaml"

// Loaded is a study and what was found while reading it. With an error among the findings
// the study is incomplete, and only its settings may be used.
type Loaded struct {
	*study.Study
	Findings study.Findings
	Readings []counts.Reading
}

type loader struct {
	fsys     fs.FS
	draft    *draft
	findings study.Findings
	inputs   []study.InputFile
	unusable map[*Schema]bool
	damaged  map[damage]bool

	countsLost bool
}

// damage is a node or segment that lost a row of a table to an error.
type damage struct {
	schema *Schema
	id     string
}

// lost reports whether rows of a table about id may be missing because of an error already reported.
func (l *loader) lost(id string, schemas ...*Schema) bool {
	return slices.ContainsFunc(schemas, func(s *Schema) bool {
		return l.unusable[s] || l.damaged[damage{s, table.SameName(id)}] || l.damaged[damage{s, ""}]
	})
}

// Load reads the study in fsys, which should be an os.Root's so that no link leads out of it. name is the folder's.
func Load(fsys fs.FS, name string, config *Config) Loaded {
	l := &loader{fsys: fsys, draft: newDraft(), unusable: map[*Schema]bool{}, damaged: map[damage]bool{}}
	s := &study.Study{Name: name}
	if config.doc != nil {
		config.doc.start(config.defaults.node, &l.findings).fields(l.draft.keys())
	}
	found := l.readSettings()
	if s.Settings = l.draft.Settings; !found {
		return Loaded{Study: s, Findings: l.findings}
	}
	l.checkFolders()
	base := l.draft.base
	base.Network = l.readNetwork(".")
	l.spellAlike(&base.Network, &study.Network{})
	s.Scenarios = l.readScenarios(base)
	readings := l.readCounts(s)
	l.readField(s)
	l.readNotes(s)
	for i := range s.Scenarios {
		l.check(s, &s.Scenarios[i])
	}
	if !l.findings.Failed() && len(base.Nodes)+len(s.Counts.Sites)+fieldRows(&s.Field) == 0 {
		l.findings.Add(study.Warn(study.UnusedInput, study.Source{File: SettingsFile}, text.Msg("folder.empty")))
	}
	slices.SortFunc(l.inputs, func(a, b study.InputFile) int { return strings.Compare(a.Path, b.Path) })
	s.Inputs = slices.Compact(l.inputs)
	return Loaded{s, l.findings, readings}
}

func (l *loader) readSettings() (found bool) {
	if _, err := fs.Stat(l.fsys, SettingsFile); err != nil {
		l.findings.Add(study.Invalid(study.Source{File: SettingsFile}, "", "folder.no-settings"))
		return false
	}
	data, ok := l.read(SettingsFile, MaxYAMLBytes)
	if !ok {
		return false
	}
	doc, problem := parseYAML(SettingsFile, data)
	if problem != nil {
		l.findings.Add(*problem)
		// The settings are lost, but the user should still be told in their language.
		if line := "\nlanguage: es"; strings.Contains("\n"+string(data), line) {
			l.draft.Language = string(text.Spanish)
		}
		return false
	}
	doc.start(doc.root, &l.findings).fields(l.draft.keys())
	return true
}

func (l *loader) read(file string, limit int64) ([]byte, bool) {
	data, problem := table.ReadFile(l.fsys, file, file, limit)
	if problem != nil {
		l.findings.Add(*problem)
		return nil, false
	}
	l.record(file, data)
	return data, true
}

func (l *loader) record(file string, data []byte) {
	sum := sha256.Sum256(data)
	l.inputs = append(l.inputs, study.InputFile{Path: file, SHA256: hex.EncodeToString(sum[:])})
}

func (l *loader) openBook(file string, formats bool) *table.Book {
	data, ok := l.read(file, table.MaxFileBytes)
	if !ok {
		return nil
	}
	options := l.draft.reading
	options.Formats = formats
	book, problem := table.Open(file, data, options)
	if problem != nil {
		l.findings.Add(*problem)
		return nil
	}
	return book
}

// Clutter reports whether a file is one that a system or an open spreadsheet leaves behind.
func Clutter(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~$") || words.Of("thumbs.db,desktop.ini,__macosx").Has(strings.ToLower(name))
}

func (l *loader) list(dir string) []fs.DirEntry {
	entries, err := fs.ReadDir(l.fsys, dir)
	if err != nil {
		l.findings.Add(study.Invalid(study.Source{File: dir}, "", "file.unreadable", text.Str(err.Error())))
	}
	return slices.DeleteFunc(entries, func(e fs.DirEntry) bool { return Clutter(e.Name()) })
}

// subfolder finds a folder of the study by any of its names.
func (l *loader) subfolder(names string) string {
	for _, entry := range l.list(".") {
		if words.Of(names).Has(table.Fold(entry.Name())) {
			return entry.Name()
		}
	}
	return ""
}

// The names of the study's folders.
const (
	countNames    = "counts,aforos,conteos"
	fieldNames    = "field,campo"
	scenarioNames = "scenarios,escenarios"
)

// checkFolders reports a folder that is one letter from a name of ours. Any other is the user's own.
func (l *loader) checkFolders() {
	known := words.Of(countNames + "," + fieldNames + "," + scenarioNames)
	for _, entry := range l.list(".") {
		nearest := words.Nearest(entry.Name(), known)
		if entry.IsDir() && levenshtein.ComputeDistance(table.Fold(entry.Name()), nearest) == 1 {
			l.findings.Add(study.Warn(study.UnusedInput, study.Source{File: entry.Name()}, text.Msg("folder.unknown", text.Str(nearest))))
		}
	}
}

var tableExtensions = words.Of(".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods")

func splitName(file string) (stem string, isTable bool) {
	extension := path.Ext(file)
	return strings.TrimSuffix(path.Base(file), extension), tableExtensions.Has(strings.ToLower(extension))
}

// findTables gives the file of each schema in a folder, or blank, and reports other tables there.
func (l *loader) findTables(dir string, schemas ...*Schema) []string {
	files := make([]string, len(schemas))
	var names []string
	for _, s := range schemas {
		names = append(names, s.Name)
	}
	if dir == "." {
		names = append(names, "counts")
	}
	for _, entry := range l.list(dir) {
		file := path.Join(dir, entry.Name())
		stem, isTable := splitName(file)
		if entry.IsDir() || !isTable || (dir == "." && (words.Of(countNames).Has(table.Fold(stem)) || l.mappingsOf(file) != nil)) {
			continue
		}
		switch i := slices.IndexFunc(schemas, func(s *Schema) bool { return s.named(stem) }); {
		case i >= 0 && files[i] != "":
			l.findings.Add(study.Invalid(study.Source{File: file}, "", "folder.two-tables", text.Str(files[i])))
		case i >= 0:
			files[i] = file
		case stem != "expected": // the published answers of a reference case
			l.findings.Add(study.Warn(study.UnusedInput, study.Source{File: file}, text.Msg("folder.unknown-table", text.Str(words.Nearest(stem, names)))))
		}
	}
	return files
}

func (l *loader) readNetwork(dir string) study.Network {
	files := l.findTables(dir, Nodes, Segments, Lanes, Signals, Volumes)
	return study.Network{
		Nodes:    readTable[study.Node](l, Nodes, files[0]),
		Segments: readTable[study.Segment](l, Segments, files[1]),
		Lanes:    readTable[study.Lane](l, Lanes, files[2]),
		Phases:   readTable[study.Phase](l, Signals, files[3]),
		Volumes:  readTable[study.Volume](l, Volumes, files[4]),
	}
}
