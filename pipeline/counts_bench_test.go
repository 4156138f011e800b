package pipeline_test

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"corridor/pipeline"
	"corridor/pipeline/internal/study"
)

const benchmarkRows = 1_000_000

// wideFile is a year of quarters at each site, with a column per class.
func wideFile() []byte {
	b := bytes.NewBufferString("site,date,start,end,bicycle,moto,mototaxi,car,pickup,bus,truck,total\n")
	for i := range benchmarkRows {
		start, car, bus := study.Clock(i%96)*study.Quarter, i*7919%200, i*31%9
		fmt.Fprintf(b, "S%d,%s,%s,%s,2,19,99,%d,18,%d,1,%d\n", i/(365*96), study.Date(44562+i/96%365), start, start+study.Quarter, car, bus, 139+car+bus)
	}
	return b.Bytes()
}

// longFile has a row for each of 12 movements and 3 classes in every quarter.
func longFile() []byte {
	b := bytes.NewBufferString("site,date,start,approach,movement,class,count\n")
	for i := range benchmarkRows {
		quarter := i / 36
		fmt.Fprintf(b, "S%d,%s,%s,%s,%s,%s,%d\n", quarter/(30*96), study.Date(44562+quarter/96%30), study.Clock(quarter%96)*study.Quarter,
			study.Headings[i/9%4], study.LTR[i/3%3], []string{"car", "bus", "truck"}[i%3], i*7919%200)
	}
	return b.Bytes()
}

func BenchmarkMillionRows(b *testing.B) {
	for _, layout := range []struct {
		name string
		file func() []byte
	}{{"wide", wideFile}, {"long", longFile}} {
		file := filepath.Join(b.TempDir(), "counts.csv")
		must(b, os.WriteFile(file, layout.file(), 0o666))
		b.Run(layout.name+"/counts", func(b *testing.B) {
			for b.Loop() {
				var out bytes.Buffer
				if found, err := pipeline.Counts(&out, []string{file}, pipeline.CountOptions{}); err != nil || out.Len() == 0 {
					b.Fatal(found, err)
				}
			}
		})
		b.Run(layout.name+"/bare-csv", func(b *testing.B) {
			for b.Loop() {
				f, err := os.Open(file)
				must(b, err)
				r, n := csv.NewReader(f), 0
				r.ReuseRecord = true
				for _, err := r.Read(); err == nil; _, err = r.Read() {
					n++
				}
				if must(b, f.Close()); n != benchmarkRows+1 {
					b.Fatalf("read %d rows", n)
				}
			}
		})
	}
}
