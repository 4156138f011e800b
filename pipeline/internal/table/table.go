// Package table reads any CSV, TSV or XLSX file as rows of cells that know their line,
// and reads numbers, dates and times as people and spreadsheets write them.
package table

import (
	"bytes"
	"errors"
	"io"
	"io/fs"
	"strings"
	"unicode"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// Limits on one file, well above real use. Past one, the file is refused.
const (
	MaxFileBytes     = 256 << 20
	MaxUnzippedBytes = 256 << 20
	MaxRows          = 5_000_000
	MaxColumns       = 2_000
	MaxLineBytes     = 1 << 20
	MaxWorkbookCells = 10_000_000
)

// Options settle what a file leaves ambiguous.
type Options struct {
	DecimalMark byte // '.', ',' or 0 to let the file decide
	DateOrder   DateOrder
	// Formats reads a workbook's percentages and merged cells as they are shown. It costs a second pass.
	Formats bool
}

// Book is one file. A text file has one sheet.
type Book struct {
	File     string
	Sheets   []*Sheet
	Encoding string // of a text file
	// Separator is that of a text file, and 0 for a workbook.
	Separator rune

	options    Options
	markKnown  bool
	orderKnown bool
	epoch1904  bool
}

// Sheet is a grid of cells.
type Sheet struct {
	*Book
	Name string
	rows func(fromLine int, yield func(Row) bool) *study.Finding
}

// Row is the trimmed cells of a line, without the blank ones at its end.
// The slice is reused for the next row.
type Row struct {
	Line  int
	Cells []string
}

// Cell is the text in a column; blank past the end of the row or for column -1.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Rows calls yield for every row that is not blank, until it returns false.
func (s *Sheet) Rows(yield func(Row) bool) *study.Finding { return s.rows(1, yield) }

// At is the place of a line. In a workbook with several sheets it names the sheet.
func (s *Sheet) At(line int) study.Source {
	if len(s.Sheets) > 1 {
		return study.Source{File: s.File + "[" + s.Name + "]", Line: line}
	}
	return study.Source{File: s.File, Line: line}
}

// Sample gives the cells of a column in the first rows from a line on.
func (s *Sheet) Sample(column, fromLine int) []string {
	const rows = 2000
	var cells []string
	s.rows(fromLine, func(r Row) bool {
		cells = append(cells, r.Cell(column))
		return len(cells) < rows
	})
	return cells
}

// everyCell visits the cells of the whole book, until visit returns false.
func (b *Book) everyCell(visit func(cell string) bool) {
	going := true
	for _, s := range b.Sheets {
		s.rows(1, func(r Row) bool {
			for _, cell := range r.Cells {
				going = going && (cell == "" || visit(cell))
			}
			return going
		})
	}
}

// ReadFile reads a file of at most limit bytes, or says why it cannot. shown is its name in messages.
func ReadFile(fsys fs.FS, name, shown string, limit int64) ([]byte, *study.Finding) {
	at := study.Source{File: shown}
	info, err := fs.Stat(fsys, name)
	if err == nil && !info.Mode().IsRegular() {
		return nil, refuse(at, "file.irregular")
	}
	if err == nil && info.Size() > limit {
		return nil, overLimit(at, "limit.bytes", text.Short(float64(limit)/(1<<20)))
	}
	var f fs.File
	if err == nil {
		f, err = fsys.Open(name)
	}
	if err == nil {
		data := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
		_, err = data.ReadFrom(io.LimitReader(f, limit))
		if err = errors.Join(err, f.Close()); err == nil {
			return data.Bytes(), nil
		}
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, refuse(at, "file.missing")
	}
	if cause := new(fs.PathError); errors.As(err, &cause) {
		err = cause.Err
	}
	return nil, refuse(at, "file.unreadable", text.Str(err.Error()))
}

// Open recognises a file by its content, whatever its name. The cells share data, which must not change afterwards.
func Open(file string, data []byte, options Options) (*Book, *study.Finding) {
	b := &Book{File: file, options: options}
	switch {
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return b, b.openWorkbook(data)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return b, refuse(study.Source{File: file}, "file.xls")
	}
	return b, b.openText(data)
}

func refuse(at study.Source, key string, args ...text.Arg) *study.Finding {
	f := study.Invalid(at, "", key, args...)
	return &f
}

func overLimit(at study.Source, key string, args ...text.Arg) *study.Finding {
	f := refuse(at, key, args...).As(study.LimitExceeded)
	return &f
}

// tidy trims the cells in place, and drops the blank ones at the end.
func tidy(cells []string) []string {
	used := 0
	for i, c := range cells {
		if n := len(c); n > 0 && (c[0] <= '\'' || c[0] == '=' || c[0] > '~' || c[n-1] <= ' ' || c[n-1] > '~') {
			c = unwrap(c)
			cells[i] = c
		}
		if c != "" {
			used = i + 1
		}
	}
	return cells[:used]
}

// unwrap removes spaces, and the ="0700" and '=text that keep Excel from reading a cell as a number or formula.
func unwrap(cell string) string {
	cell = strings.TrimFunc(cell, func(r rune) bool { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' })
	if n := len(cell); n > 2 && cell[n-1] == '"' && strings.HasPrefix(cell, `="`) {
		return strings.TrimSpace(cell[2 : n-1])
	}
	if len(cell) > 1 && cell[0] == '\'' && strings.ContainsRune("=+-@0123456789", rune(cell[1])) {
		return cell[1:]
	}
	return cell
}
