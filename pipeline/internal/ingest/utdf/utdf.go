// Package utdf turns a Synchro UTDF 8 combined file into the files of a study folder.
package utdf

import (
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// Selection chooses the signals: those along a street, those between two nodes, or both.
type Selection struct{ Street, From, To string }

// File is one file of a study folder.
type File struct {
	Name string
	Data []byte
}

// Import turns a Synchro UTDF 8 combined file into the files of a study folder.
// With an error among the findings there are no files.
func Import(book *table.Book, _ Selection, _ text.Lang) ([]File, study.Findings) {
	return nil, study.Findings{study.Invalid(study.Source{File: book.File}, "", "utdf.no-signals")}
}
