package ingest

import (
	"math"
	"path/filepath"
	"regexp"
	"strings"

	"corridor/pipeline/internal/ingest/counts"
	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

// Format is the newest version of the study folder that this program reads.
const Format = 1

// Limits on what study.yaml may ask for.
const (
	MaxScenarios = 100
	MaxPeriods   = 24
)

// draft is study.yaml, laid over the defaults of config.yaml.
type draft struct {
	study.Settings
	base      study.Scenario
	logoAt    study.Source
	naming    words.Naming
	reading   table.Options
	mappings  []counts.Mapping
	scenarios []value // read once all that they inherit is known
}

func newDraft() *draft {
	return &draft{
		Settings: study.Settings{Language: string(text.English), Periods: []study.Period{study.WholeDay}},
		base:     study.Scenario{ID: study.BaseID, Method: study.HCM2010, GrowthFactor: 1},
	}
}

func (d *draft) keys() keys {
	k := methodKeys(&d.base)
	for name, field := range map[string]*string{"title": &d.Title, "place": &d.Place, "client": &d.Client, "analyst": &d.Analyst, "date": &d.Date, "crs": &d.CRS} {
		k[name] = func(v value) { *field = v.text() }
	}
	k["format"] = func(v value) {
		if n := v.number(1, math.MaxInt32); n.V > Format {
			v.fail("yaml.format", text.Short(n.V), text.Int(Format))
		}
	}
	k["logo"] = func(v value) { d.Logo, d.logoAt = v.text(), v.source() }
	k["language"] = func(v value) { d.Language = string(oneOf(v, text.English, text.Spanish)) }
	k["units"] = func(v value) { d.USUnits = oneOf(v, "metric", "us") == "us" }
	k["csv_separator"] = func(v value) { d.CSVSeparator = oneOf(v, "comma", "semicolon") }
	k["peak_hour"] = func(v value) { d.PerSitePeak = oneOf(v, "common", "per-site") == "per-site" }
	k["approach_names"] = func(v value) { d.naming = oneOf(v, words.ByHeading, words.ByLeg) }
	k["date_order"] = func(v value) { d.reading.DateOrder = oneOf(v, table.DayFirst, table.MonthFirst) }
	k["decimal_mark"] = func(v value) {
		if d.reading.DecimalMark = '.'; oneOf(v, "point", "comma") == "comma" {
			d.reading.DecimalMark = ','
		}
	}
	k["simulate"] = func(v value) { d.Simulate = v.flag() }
	k["periods"], k["design_day"], k["classes"] = d.readPeriods, d.readDesignDay, d.readClasses
	k["expansion"], k["warrants"], k["count_files"] = d.readExpansion, d.readWarrants, d.readMappings
	k["scenarios"] = func(v value) {
		d.scenarios = nil
		v.items(func(item value) { d.scenarios = append(d.scenarios, item) })
	}
	return k
}

// methodKeys are those that a scenario may change.
func methodKeys(s *study.Scenario) keys {
	return keys{
		"method":     func(v value) { s.Method = oneOf(v, study.Methods...) },
		"flow_basis": func(v value) { s.HourlyFlows = oneOf(v, "peak-15", "hour") == "hour" },
		"parameters": func(v value) {
			p := &s.Parameters
			k := keys{"lane_utilization": func(v value) { p.EvenLanes = !v.flag() }}
			for _, named := range p.Named() {
				k[named.Key] = func(v value) { *named.Value = v.number(named.Min, named.Max) }
			}
			v.fields(k)
			if shortest, longest := p.CycleLimitsS(); math.Ceil(shortest) > math.Floor(longest) {
				v.fail("yaml.cycles", text.Short(shortest), text.Short(longest))
			}
		},
	}
}

var plainID = regexp.MustCompile(`^[\p{L}\p{N}]([\p{L}\p{N}_ .+%-]{0,58}[\p{L}\p{N}_%])?$`)

func (d *draft) readPeriods(v value) {
	var periods []study.Period
	v.pairs(func(entry value) {
		window := entry.text()
		t, ok := table.ParseTimes(window, false)
		if t.End == 0 {
			t.End = study.Midnight
		}
		switch {
		case !folderSafe(entry.key):
			entry.fail("yaml.id", text.Quote(entry.key))
		case !ok || !t.Range || t.End-t.Start < study.Hour:
			entry.fail("yaml.period", text.Quote(window))
		case len(periods) == MaxPeriods:
			entry.fail("limit.items", text.Int(MaxPeriods))
			return
		}
		periods = append(periods, study.Period{ID: entry.key, Start: t.Start, End: t.End})
	})
	if periods != nil {
		d.Periods = periods
	}
}

func (d *draft) readDesignDay(v value) {
	d.DesignDay = study.DesignDay{Source: v.source()}
	switch s := v.text(); table.Fold(s) {
	case "busiest":
	case "weekday mean":
		d.DesignDay.WeekdayMean = true
	default:
		var ok bool
		if d.DesignDay.Date, ok = table.PlainDate(s); !ok {
			v.fail("yaml.design-day", text.Quote(s))
		}
	}
}

func (d *draft) readClasses(v value) {
	d.Classes = nil
	v.pairs(func(entry value) {
		family, _ := words.FamilyOf(table.Fold(entry.key))
		c := study.Class{ID: entry.key, Name: text.Capital(text.OneLine(entry.key)), Kind: family.Kind}
		entry.fields(keys{
			"name": func(v value) { c.Name = v.text() },
			"kind": func(v value) { c.Kind = oneOf(v, study.Light, study.Heavy, study.Small, study.Ignored) },
			"pce":  func(v value) { c.PCE = v.number(0.05, 10) },
		})
		switch {
		case c.Kind == "":
			entry.fail("yaml.needs", text.Str("kind"))
		case c.Kind == study.Heavy && c.PCE.Or(1) < 1:
			entry.fail("cell.range", text.Short(c.PCE.V), text.Int(1), text.Int(10))
		case c.Kind == study.Light && c.PCE.Or(1) != 1:
			entry.fail("yaml.light-pce")
		}
		d.Classes = append(d.Classes, c)
	})
}

func (d *draft) readExpansion(v value) {
	e := &d.Expansion
	e.Source = v.source()
	// factors reads a list from position first on, or a mapping by name or by number.
	factors := func(into []study.Opt, first int, byName func(string) int) func(value) {
		return func(v value) {
			if n := 0; v.isList() {
				v.items(func(item value) { into[(n+first)%len(into)], n = item.number(0.001, 1000), n+1 })
				if n != len(into) {
					v.fail("yaml.list-length", text.Int(len(into)))
				}
				return
			}
			v.pairs(func(entry value) {
				if i := byName(table.Fold(entry.key)); i < 0 || i >= len(into) {
					entry.fail("yaml.expansion-key")
				} else {
					into[i] = entry.number(0.001, 1000)
				}
			})
		}
	}
	numbered := func(key string) int {
		if n, ok := table.Digits(strings.TrimSuffix(key, " 00")); ok {
			return n
		}
		return -1
	}
	v.fields(keys{
		"hourly":  factors(e.Hourly[:], 0, numbered),
		"weekday": factors(e.Weekday[:], 1, table.Weekday),
		"month":   factors(e.Month[:], 0, func(key string) int { return max(table.Month(key), numbered(key)-1) }),
	})
}

func (d *draft) readWarrants(v value) {
	w := &d.Warrants
	limits := func(l *study.WarrantLimits) func(value) {
		k := keys{}
		for name, field := range map[string]*study.Opt{
			"major_one_lane_vph": &l.MajorOneLane, "major_more_lanes_vph": &l.MajorMoreLanes,
			"minor_one_lane_vph": &l.MinorOneLane, "minor_more_lanes_vph": &l.MinorMoreLanes,
		} {
			k[name] = func(v value) { *field = v.number(1, 10_000) }
		}
		return func(v value) { v.fields(k) }
	}
	v.fields(keys{
		"small_town": func(v value) { w.SmallTown = v.flag() }, "hours": func(v value) { w.Hours = v.number(1, 24) },
		"minimum_volume": limits(&w.MinimumVolume), "interruption": limits(&w.Interruption),
	})
}

func (d *draft) readMappings(v value) {
	d.mappings = nil
	v.items(func(item value) {
		m := counts.Mapping{Source: item.source()}
		item.fields(keys{
			"file": func(v value) { m.File = strings.ReplaceAll(v.text(), `\`, "/") }, "sheet": func(v value) { m.Sheet = v.text() },
			"site": func(v value) { m.Site = v.text() }, "class": func(v value) { m.Class = v.text() },
			"approach": func(v value) {
				m.Approach = study.ParseHeading(oneOf(v, "EB", "WB", "NB", "SB", "NE", "SW", "SE", "NW"))
			},
			"header_row":   func(v value) { m.HeaderRow = int(v.number(1, table.MaxRows).V) },
			"interval_min": func(v value) { m.IntervalMin = study.Clock(v.number(1, float64(study.Midnight)).V) },
			"time_marks":   func(v value) { m.TimeIsEnd = oneOf(v, "start", "end") == "end" },
			"date": func(v value) {
				var ok bool
				if m.Date, ok = table.PlainDate(v.text()); !ok {
					v.fail("cell.date", text.Quote(v.text()))
				}
			},
			"columns": func(v value) {
				v.pairs(func(entry value) {
					m.Columns = append(m.Columns, counts.ColumnMapping{Column: entry.key, Meaning: entry.text()})
				})
			},
		})
		if m.File == "" {
			item.fail("yaml.needs", text.Str("file"))
			return
		}
		d.mappings = append(d.mappings, m)
	})
}

// Config is config.yaml. Its paths are already joined to the file's folder.
type Config struct {
	Inputs, Outputs string
	Jobs            int
	Language        text.Lang // of the defaults; blank when they name none
	// Text is the file itself: a change to it changes every study.
	Text []byte

	doc      *document
	defaults value
}

// ReadConfig reads a config file that was found at path.
func ReadConfig(path string, data []byte) (Config, study.Findings) {
	var findings study.Findings
	doc, problem := parseYAML(path, data)
	if problem != nil {
		return Config{}, study.Findings{*problem}
	}
	c := Config{Text: data, doc: doc}
	beside := func(v value) string {
		if p := filepath.FromSlash(v.text()); filepath.IsAbs(p) {
			return p
		}
		return filepath.Join(filepath.Dir(path), filepath.FromSlash(v.text()))
	}
	c.Inputs, c.Outputs = filepath.Join(filepath.Dir(path), "inputs"), filepath.Join(filepath.Dir(path), "outputs")
	doc.start(doc.root, &findings).fields(keys{
		"inputs": func(v value) { c.Inputs = beside(v) }, "outputs": func(v value) { c.Outputs = beside(v) },
		"jobs": func(v value) { c.Jobs = int(v.number(0, 1024).V) },
		"defaults": func(v value) {
			d := newDraft()
			d.Language = ""
			v.fields(d.keys())
			c.defaults, c.Language = v, text.Lang(d.Language)
		},
	})
	return c, findings
}

var windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)(\.|$)`)

// folderSafe reports whether an id can name a folder on every system.
func folderSafe(id string) bool { return plainID.MatchString(id) && !windowsDevice.MatchString(id) }
