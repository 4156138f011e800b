package pipeline

import (
	"encoding/json"
	"io"
	"slices"
	"strings"

	"corridor/pipeline/internal/audit"
	"corridor/pipeline/internal/demand"
	"corridor/pipeline/internal/ingest/counts"
	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/report"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// CountOptions settle what count files leave ambiguous. They take the values of the study.yaml keys of the same names.
type CountOptions struct {
	Language      string
	DateOrder     string // "day-first" or "month-first"
	DecimalMark   string // "point" or "comma"
	ApproachNames string // "heading" or "leg"
	// JSON writes {"counts": [...], "findings": [...]}, as in results.json, instead of a table.
	JSON bool
}

// Counts writes the totals, peak hours and peak-hour factors of count files, and how each was read.
// With an error among the findings it gives no counts.
func Counts(w io.Writer, files []string, o CountOptions) ([]Finding, error) {
	p, err := printerFor(o.Language, "")
	if err != nil {
		return nil, err
	}
	for _, c := range [][3]string{
		{"--date-order", o.DateOrder, "day-first, month-first"}, {"--decimal-mark", o.DecimalMark, "point, comma"},
		{"--approach-names", o.ApproachNames, "heading, leg"},
	} {
		if c[1] != "" && !slices.Contains(strings.Split(c[2], ", "), c[1]) {
			return nil, choiceError(p, c[0], c[1], c[2])
		}
	}
	reading := table.Options{DateOrder: table.DateOrder(o.DateOrder), DecimalMark: map[string]byte{"point": '.', "comma": ','}[o.DecimalMark]}
	reader := counts.NewReader(counts.Options{Naming: words.Naming(o.ApproachNames)})
	for _, file := range files {
		if book, problem := openBook(file, reading); problem != nil {
			reader.Findings.Add(*problem)
		} else {
			reader.Read(book, nil)
		}
	}
	all := reader.Finish()
	found, sites := reader.Findings, []results.Site{}
	if !found.Failed() {
		audited := make(chan study.Findings)
		go func() { audited <- audit.Counts(&all, &study.Network{}) }()
		sites = demand.New(&all, &study.Settings{Periods: []study.Period{study.WholeDay}}, func(string) bool { return false }).Sites
		found.Add(<-audited...)
	}
	if o.JSON {
		return publish(found, "", p), json.NewEncoder(w).Encode(struct {
			Counts   []results.Site    `json:"counts"`
			Findings []results.Finding `json:"findings"`
		}{sites, results.Render(found.Ranked(), p)})
	}
	var out strings.Builder
	if len(sites) > 0 {
		describeReadings(&out, reader.Readings, p)
		out.WriteString("\n" + report.TerminalCounts(sites, p))
	}
	_, err = io.WriteString(w, out.String())
	return publish(found, "", p), err
}

func openBook(file string, options table.Options) (*table.Book, *study.Finding) {
	data, problem := readFile(file, table.MaxFileBytes)
	if problem != nil {
		return nil, problem
	}
	return table.Open(file, data, options)
}

func describeReadings(out *strings.Builder, readings []counts.Reading, p text.Printer) {
	for _, r := range readings {
		lines := make([]string, len(r.Lines))
		for i, m := range r.Lines {
			lines[i] = p.Say(m)
		}
		out.WriteString(text.OneLine(r.File+": "+strings.Join(lines, "; ")) + "\n")
	}
}
