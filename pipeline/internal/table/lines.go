package table

import (
	"encoding/csv"
	"errors"
	"io"
	"sort"
	"strings"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// textLines is the decoded text of a delimited file.
type textLines struct {
	sheet  *Sheet
	text   string
	marks  []mark
	quoted bool
}

// mark is a line on which a row starts, so that reading need not begin at the top.
type mark struct{ line, offset int }

func (t *textLines) rows(fromLine int, yield func(Row) bool) (problem *study.Finding) {
	from := t.marks[max(0, sort.Search(len(t.marks), func(i int) bool { return t.marks[i].line > fromLine })-1)]
	emit := func(line int, cells []string) bool {
		if cells = tidy(cells); len(cells) > MaxColumns {
			problem = overLimit(t.sheet.At(line), "limit.columns", text.Int(MaxColumns))
			return false
		}
		return len(cells) == 0 || line < fromLine || yield(Row{line, cells})
	}
	if !t.quoted {
		t.splitPlain(from, emit)
	} else if err := t.splitQuoted(from, emit); !errors.Is(err, io.EOF) {
		return refuse(t.sheet.At(0), "file.unreadable", text.Str(err.Error()))
	}
	return problem
}

// splitPlain cuts a text with no quotation marks, as most large files are, without copying it.
func (t *textLines) splitPlain(from mark, emit func(line int, cells []string) bool) {
	separator, number := byte(t.sheet.Separator), from.line
	var cells []string
	for rest := t.text[from.offset:]; rest != ""; number++ {
		var line string
		line, rest, _ = strings.Cut(rest, "\n")
		line, cells = strings.TrimSuffix(line, "\r"), cells[:0]
		start := 0
		for i := range len(line) {
			if line[i] == separator {
				cells, start = append(cells, line[start:i]), i+1
			}
		}
		if cells = append(cells, line[start:]); !emit(number, cells) {
			return
		}
	}
}

// splitQuoted gives io.EOF when it has no more to read.
func (t *textLines) splitQuoted(from mark, emit func(line int, cells []string) bool) error {
	r := csv.NewReader(strings.NewReader(t.text[from.offset:]))
	r.Comma, r.FieldsPerRecord, r.LazyQuotes, r.ReuseRecord = t.sheet.Separator, -1, true, true
	r.TrimLeadingSpace = r.Comma != '\t' && strings.Contains(t.text[:min(len(t.text), 1<<16)], ` "`)
	for {
		cells, err := r.Read()
		if err != nil {
			return err
		}
		if line, _ := r.FieldPos(0); !emit(from.line-1+line, cells) {
			return io.EOF
		}
	}
}
