package text

import (
	"io/fs"
	"strings"
	"sync"

	"corridor/templates"
)

// Lang is the language of reports and messages.
type Lang string

// The languages.
const (
	English Lang = "en"
	Spanish Lang = "es"
)

type entry struct{ en, es string }

// catalogue reads templates/text once. A key stands at the start of a line, and
// its translations follow on lines that begin "  en " and "  es ".
var catalogue = sync.OnceValue(func() map[string]entry {
	entries := map[string]entry{}
	files, _ := fs.Glob(templates.Files, "text/*.txt")
	for _, name := range files {
		data, _ := templates.Files.ReadFile(name)
		key := ""
		for line := range strings.Lines(string(data)) {
			line = strings.TrimRight(line, "\r\n")
			e := entries[key]
			if en, ok := strings.CutPrefix(line, "  en "); ok {
				entries[key] = entry{en, e.es}
			} else if es, ok := strings.CutPrefix(line, "  es "); ok {
				entries[key] = entry{e.en, es}
			} else if line != "" && line[0] != '#' {
				key = line
			}
		}
	}
	return entries
})

// MissingMark opens the stand-in for a key that the catalogue lacks, so that tests can find it.
const MissingMark = "⟦"

func lookUp(lang Lang, key string) string {
	e := catalogue()[key]
	s := e.en
	if lang == Spanish {
		s = e.es
	}
	if s == "" {
		return MissingMark + key + "⟧"
	}
	return s
}
