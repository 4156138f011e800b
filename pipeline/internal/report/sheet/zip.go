package sheet

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	"errors"
	"io"
	"maps"
	"slices"
	"sync"

	"github.com/xuri/excelize/v2"
)

// sortedZip holds a workbook's parts, and writes them by name. excelize gives streamed sheets in
// random order, which would make each run's file differ.
type sortedZip struct {
	*zip.Writer
	parts map[string]*bytes.Buffer
}

func newSortedZip(w io.Writer) excelize.ZipWriter {
	z := sortedZip{zip.NewWriter(w), map[string]*bytes.Buffer{}}
	z.RegisterCompressor(zip.Deflate, quickCompressor)
	return z
}

func (z sortedZip) Create(name string) (io.Writer, error) {
	z.parts[name] = &bytes.Buffer{}
	return z.parts[name], nil
}

func (z sortedZip) Close() error {
	for _, name := range slices.Sorted(maps.Keys(z.parts)) {
		w, err := z.Writer.Create(name)
		if err == nil {
			_, err = z.parts[name].WriteTo(w)
		}
		if err != nil {
			return errors.Join(err, z.Writer.Close())
		}
	}
	return z.Writer.Close()
}

// quickCompressor works at the fastest level, and is reused: the default costs more than the rest of the workbook.
func quickCompressor(w io.Writer) (io.WriteCloser, error) {
	if reused, ok := compressors.Get().(*flate.Writer); ok {
		reused.Reset(w)
		return pooled{reused}, nil
	}
	fresh, err := flate.NewWriter(w, flate.BestSpeed)
	return pooled{fresh}, err
}

var compressors sync.Pool

type pooled struct{ *flate.Writer }

func (p pooled) Close() error {
	defer compressors.Put(p.Writer)
	return p.Writer.Close()
}
