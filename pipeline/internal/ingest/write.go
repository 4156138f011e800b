package ingest

import (
	"bytes"
	"encoding/csv"
	"reflect"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gocarina/gocsv"
)

// WriteTable writes rows of the model as a table that Load reads back: UTF-8 with commas and
// decimal points, and without the columns that are blank in every row.
func WriteTable[Row any](rows []Row) ([]byte, error) {
	var cells grid
	if err := gocsv.MarshalCSV(rows, &cells); err != nil {
		return nil, err
	}
	kinds := map[string]reflect.Kind{}
	for _, field := range reflect.VisibleFields(reflect.TypeFor[Row]()) {
		kinds[field.Tag.Get("csv")] = field.Type.Kind()
	}
	for c, name := range slices.Backward(slices.Clone(cells[0])) {
		kind, tagged := kinds[name] // gocsv also writes the fields of the embedded Source
		used := len(rows) == 0
		for _, row := range cells[1:] {
			row[c] = written(row[c], kind)
			used = used || row[c] != ""
		}
		if !used || !tagged {
			cells.drop(c)
		}
	}
	var out bytes.Buffer
	if err := csv.NewWriter(&out).WriteAll(cells); err != nil {
		return nil, err
	}
	if utf8.RuneCount(out.Bytes()) == out.Len() {
		return out.Bytes(), nil
	}
	// Without the mark, Excel reads accents as Windows-1252.
	return append([]byte("\ufeff"), out.Bytes()...), nil
}

// written blanks a flag that is off, and keeps a spreadsheet from taking text for a formula.
func written(cell string, kind reflect.Kind) string {
	switch {
	case kind == reflect.Bool && cell == "false":
		return ""
	case kind == reflect.String && strings.IndexAny(cell, "=+-@") == 0:
		return "'" + cell
	}
	return cell
}

// grid is a gocsv.CSVWriter that keeps the cells.
type grid [][]string

func (g *grid) Write(row []string) error {
	*g = append(*g, slices.Clone(row))
	return nil
}

func (g *grid) Flush() {}

func (g *grid) Error() error { return nil }

func (g grid) drop(column int) {
	for r := range g {
		g[r] = slices.Delete(g[r], column, column+1)
	}
}
