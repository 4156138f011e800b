package sheet

import (
	"bytes"
	"encoding/csv"
	"errors"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/gocarina/gocsv"
	"github.com/xuri/excelize/v2"

	"corridor/pipeline/internal/text"
)

// exported is a number in the reader's units, to more decimals than any of them means.
func (t *Table) exported(p text.Printer, c *Cell, column int) float64 {
	return math.Round(1e4*p.Convert(c.value, t.Columns[column].Quantity))/1e4 + 0 // adding 0 drops the sign of -0
}

var usSuffixes = strings.NewReplacer("_m$", "_ft", "_kmh$", "_mph", "_per_km$", "_per_mi", "$", "")

// CSV writes the table as Excel expects it: a byte-order mark, CRLF and, with semicolons, decimal commas.
// Headers and values are the stable ids.
func (t *Table) CSV(p text.Printer, semicolons bool) ([]byte, error) {
	out := bytes.NewBufferString("\ufeff")
	plain := csv.NewWriter(out)
	if plain.UseCRLF = true; semicolons {
		plain.Comma = ';'
	}
	w := gocsv.NewSafeCSVWriter(plain)
	record := make([]string, len(t.Columns))
	for k, c := range t.Columns {
		if record[k] = c.Key; p.USUnits {
			record[k] = usSuffixes.Replace(c.Key + "$")
		}
	}
	err := w.Write(record)
	for _, row := range t.Rows {
		for k := range row.Cells {
			c := &row.Cells[k]
			if record[k] = text.OneLine(c.id); c.kind == number {
				if record[k] = strconv.FormatFloat(t.exported(p, c, k), 'f', -1, 64); semicolons {
					record[k] = strings.Replace(record[k], ".", ",", 1)
				}
			} else if trimmed := strings.TrimSpace(record[k]); trimmed != "" && strings.ContainsAny(trimmed[:1], "=+-@") {
				record[k] = "'" + record[k] // or a spreadsheet would run it as a formula
			}
		}
		err = errors.Join(err, w.Write(record))
	}
	w.Flush()
	return out.Bytes(), errors.Join(err, w.Error())
}

// Workbook writes a sheet for each table, with real numbers, units in the headers, and the headers frozen.
func Workbook(p text.Printer, tables []*Table) (data []byte, err error) {
	f := excelize.NewFile()
	defer func() { err = errors.Join(err, f.Close()) }()
	f.SetZipWriter(newSortedZip)
	header, err := f.NewStyle(&excelize.Style{
		Font: &excelize.Font{Bold: true, Color: "FFFFFF"}, Fill: excelize.Fill{Type: "pattern", Pattern: 1, Color: []string{"17324D"}},
		Alignment: &excelize.Alignment{WrapText: true, Vertical: "center"},
	})
	var byDecimals [4]int
	for i := range byDecimals {
		if format := strings.TrimSuffix("#,##0."+strings.Repeat("0", i), "."); err == nil {
			byDecimals[i], err = f.NewStyle(&excelize.Style{CustomNumFmt: &format})
		}
	}
	for i, t := range tables {
		if err == nil && i == 0 {
			err = f.SetSheetName("Sheet1", t.Title)
		} else if err == nil {
			_, err = f.NewSheet(t.Title)
		}
		if err == nil {
			err = t.stream(f, p, header, byDecimals)
		}
	}
	if err != nil {
		return nil, err
	}
	out, err := f.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return out.Bytes(), nil
}

func (t *Table) stream(f *excelize.File, p text.Printer, header int, byDecimals [4]int) error {
	const narrowest, widest, longestText = 13, 90, 2000
	w, err := f.NewStreamWriter(t.Title)
	if err != nil {
		return err
	}
	err = w.SetPanes(&excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"})
	values := make([]any, len(t.Columns)) // the library's type for a row
	for k, c := range t.Columns {
		width := narrowest
		for _, row := range t.Rows[:min(len(t.Rows), 200)] {
			width = max(width, min(widest, utf8.RuneCountInString(row.Cells[k].text)+2))
		}
		err = errors.Join(err, w.SetColWidth(k+1, k+1, float64(width)))
		values[k] = excelize.Cell{StyleID: header, Value: p.Heading(c.Label, c.Quantity)}
	}
	err = errors.Join(err, w.SetRow("A1", values, excelize.RowOpts{Height: 48}))
	for r, row := range t.Rows[:min(len(t.Rows), excelize.TotalRows-1)] {
		for k := range row.Cells {
			switch c := &row.Cells[k]; c.kind {
			case blank:
				values[k] = nil
			case number:
				values[k] = excelize.Cell{StyleID: byDecimals[t.Columns[k].Quantity.Decimals], Value: t.exported(p, c, k)}
			default:
				values[k] = strings.ToValidUTF8(c.text[:min(len(c.text), longestText)], "")
			}
		}
		err = errors.Join(err, w.SetRow("A"+strconv.Itoa(r+2), values))
	}
	return errors.Join(err, w.Flush())
}
