package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

func (b *Book) openWorkbook(data []byte) (problem *study.Finding) {
	at := study.Source{File: b.File}
	damaged := func(err error) *study.Finding { return refuse(at, "file.workbook", text.Str(err.Error())) }
	defer func() {
		// The library can panic on a damaged workbook.
		if cause := recover(); cause != nil {
			problem = damaged(fmt.Errorf("%v", cause))
		}
	}()
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return damaged(err)
	}
	var unzipped uint64
	for _, part := range archive.File {
		if unzipped += min(part.UncompressedSize64, MaxUnzippedBytes+1); unzipped > MaxUnzippedBytes {
			return overLimit(at, "limit.unzipped", text.Int(MaxUnzippedBytes>>20))
		}
	}
	f, err := excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: MaxUnzippedBytes, UnzipXMLSizeLimit: MaxUnzippedBytes})
	if err != nil {
		return damaged(err)
	}
	defer func() { _ = f.Close() }() // nothing was written
	if props, err := f.GetWorkbookProps(); err == nil && props.Date1904 != nil {
		b.epoch1904 = *props.Date1904
	}
	room := MaxWorkbookCells
	for _, name := range f.GetSheetList() {
		rows, err := readSheet(f, name, &room, true)
		if err == nil && b.options.Formats && len(rows) < mostFormattedRows {
			err = applyFormats(f, name, rows)
		}
		switch {
		case errors.Is(err, errTooWide):
			return overLimit(at, "limit.columns", text.Int(MaxColumns))
		case errors.Is(err, errTooManyCells):
			return overLimit(at, "limit.cells", text.Int(MaxWorkbookCells))
		case err != nil:
			return damaged(err)
		case len(rows) > 0:
			b.Sheets = append(b.Sheets, &Sheet{Book: b, Name: name, rows: func(fromLine int, yield func(Row) bool) *study.Finding {
				slices.Values(rows[firstFrom(rows, fromLine):])(yield)
				return nil
			}})
		}
	}
	if len(b.Sheets) == 0 {
		return refuse(at, "file.empty")
	}
	return nil
}

func firstFrom(rows []Row, line int) int {
	i, _ := slices.BinarySearchFunc(rows, line, func(r Row, line int) int { return r.Line - line })
	return i
}

const mostFormattedRows = 20_000

var errTooWide, errTooManyCells = errors.New("too wide"), errors.New("too many cells")

func readSheet(f *excelize.File, name string, room *int, raw bool) (rows []Row, err error) {
	it, err := f.Rows(name)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, it.Error(), it.Close()) }()
	for line := 1; it.Next(); line++ {
		cells, err := it.Columns(excelize.Options{RawCellValue: raw})
		if err != nil {
			return nil, err
		}
		if *room -= len(cells); *room < 0 || line > MaxRows {
			return nil, errTooManyCells
		}
		if cells = tidy(cells); len(cells) > MaxColumns {
			return nil, errTooWide
		} else if len(cells) > 0 {
			rows = append(rows, Row{line, cells})
		}
	}
	return rows, nil
}

// applyFormats turns the 0.05 of a cell shown as 5% into "5%", and repeats a cell that is
// merged downwards in each of its rows.
func applyFormats(f *excelize.File, name string, rows []Row) error {
	byLine := map[int]Row{}
	for _, r := range rows {
		byLine[r.Line] = r
	}
	room := MaxWorkbookCells
	shown, err := readSheet(f, name, &room, false)
	if err != nil {
		return err
	}
	for _, r := range shown {
		for c, cell := range r.Cells {
			if v, err := strconv.ParseFloat(byLine[r.Line].Cell(c), 64); err == nil && strings.HasSuffix(cell, "%") {
				byLine[r.Line].Cells[c] = strconv.FormatFloat(100*v, 'g', 14, 64) + "%"
			}
		}
	}
	merged, err := f.GetMergeCells(name, true)
	for _, m := range merged {
		column, top, _ := excelize.CellNameToCoordinates(m.GetStartAxis())
		_, bottom, _ := excelize.CellNameToCoordinates(m.GetEndAxis())
		value := byLine[top].Cell(column - 1)
		for i := firstFrom(rows, top+1); value != "" && i < len(rows) && rows[i].Line <= bottom; i++ {
			rows[i].Cells = append(rows[i].Cells, make([]string, max(0, column-len(rows[i].Cells)))...)
			rows[i].Cells[column-1] = value
		}
	}
	return err
}
