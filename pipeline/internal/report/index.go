package report

import (
	"cmp"
	"html/template"
	"math"
	"net/url"
	"slices"

	"corridor/pipeline/internal/report/diagram"
	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// indexRow is one study in the index.
type indexRow struct {
	Title, Folder, Link   string
	LOS                   results.LOS
	Speed, Delay, Updated string
	Warnings              int
	Stale                 string
	Changes               []string
	Trend                 template.HTML

	pctOfBase, delayVehH float64
}

// Index lists the studies of an outputs folder, worst first. unchanged tells those that this run skipped.
func Index(records []results.Record, unchanged func(name string) bool, p text.Printer) ([]byte, error) {
	rows := make([]indexRow, len(records))
	stale := 0
	for i := range records {
		if rows[i] = indexRowOf(&records[i], unchanged(records[i].Name), p); rows[i].Stale != "" {
			stale++
		}
	}
	slices.SortStableFunc(rows, func(a, b indexRow) int {
		return cmp.Or(cmp.Compare(b.LOS, a.LOS), cmp.Compare(a.pctOfBase, b.pctOfBase), cmp.Compare(b.delayVehH, a.delayVehH))
	})
	index := &page{Printer: p, Title: p.T("index.title"), Place: p.T("index.count", text.Int(len(rows)), text.Int(stale)), Studies: rows}
	return index.render("index.html", 512*len(rows))
}

func indexRowOf(r *results.Record, unchanged bool, p text.Printer) indexRow {
	row := indexRow{Title: r.Name, pctOfBase: math.Inf(1)}
	if r.Failure != nil {
		row.Stale = p.T("index.failed", text.Day(r.Failure.Time), text.Str(r.Failure.Reason))
	}
	if len(r.Runs) == 0 {
		return row
	}
	last := &r.Runs[len(r.Runs)-1]
	if p.USUnits = last.USUnits; r.Failure != nil {
		row.Stale = p.T("index.stale") + " " + row.Stale
	}
	if last.Title != "" {
		row.Title, row.Folder = last.Title, r.Name
	}
	row.Link, row.Updated, row.Warnings = "./"+url.PathEscape(r.Name)+"/"+PageFile, p.Date(last.Time), len(last.Warnings)
	los, slowest := last.Worst()
	if row.LOS = los; slowest != nil {
		row.Speed, row.pctOfBase = p.Amount(slowest.TravelSpeedKmh, text.Speed), slowest.PctOfBaseFFS
	}
	if row.delayVehH = last.DelayVehH(); row.delayVehH > 0 {
		row.Delay = p.Amount(row.delayVehH, text.VehicleHours)
	}
	switch {
	case r.Failure != nil:
	case unchanged:
		row.Changes = []string{p.T("index.same")}
	case len(r.Runs) == 1:
		row.Changes = []string{p.T("index.new")}
	default:
		row.Changes = changesSince(&r.Runs[len(r.Runs)-2], last, p)
	}
	row.Trend = diagram.Trend(r.Runs, p)
	return row
}

func changesSince(before, now *results.Run, p text.Printer) (changes []string) {
	const leastKmh, leastVehH = 0.1, 0.1
	oldLOS, oldSlowest := before.Worst()
	los, slowest := now.Worst()
	if los != oldLOS && los != "" && oldLOS != "" {
		changes = append(changes, p.T("index.level", levelArg(oldLOS), levelArg(los)))
	}
	if slowest != nil && oldSlowest != nil && math.Abs(slowest.TravelSpeedKmh-oldSlowest.TravelSpeedKmh) >= leastKmh {
		changes = append(changes, p.T("index.speed", text.In(oldSlowest.TravelSpeedKmh, text.Speed), text.In(slowest.TravelSpeedKmh, text.Speed)))
	}
	if math.Abs(now.DelayVehH()-before.DelayVehH()) >= leastVehH {
		changes = append(changes, p.T("index.delay", text.In(before.DelayVehH(), text.VehicleHours), text.In(now.DelayVehH(), text.VehicleHours)))
	}
	var fresh []string
	for _, flag := range now.Warnings {
		if name := string(flag.Code); !slices.Contains(before.Warnings, flag) {
			if slices.Contains(study.Codes, flag.Code) {
				name = p.T("code." + name)
			}
			if !slices.Contains(fresh, name) {
				fresh = append(fresh, name)
			}
		}
	}
	if fresh != nil {
		changes = append(changes, p.T("index.findings", text.Names(fresh)))
	}
	if changes == nil {
		return []string{p.T("index.same")}
	}
	return changes
}
