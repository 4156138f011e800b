package ingest

import (
	"strings"
	"testing"
)

func TestOneRunReportsEveryError(t *testing.T) {
	loaded := crossing.with(folder{
		"study.yaml":           "titel: Prueba\nmethod: hcm2000\nparameters:\n  phf: 9.2\n  heavy_pc: 4\n",
		"segments.csv":         "segment,from,to,direction,length_m,lanes\nAB,A,B,EB,doscientos,2\nBC,B,C,EB,100,2\n",
		"lanes.csv":            "node,approach,movements,lanes,widht_m\nB,EB,LTR,2.5,3\nB,N,LXR,1,3\n",
		"signals.csv":          "node,phase,movements,green_s,yellow_s\nB,1,EB,,3\nB,2,NB,24,3,1\n",
		"counts.csv":           "site,time,cars\nAB,7:00,1O\n",
		"field/saturation.csv": "site,movement,t4_s,last_s,last_position\nB,T,9,8,10\n",
	}).load()
	expect(t, loaded.Findings,
		"error counts.csv:2: cars: “1O” is not a number of vehicles; write",
		"error field/saturation.csv:2: last_s: …too soon",
		"error lanes.csv:1: widht_m: unknown column; …width_m",
		"error lanes.csv:2: lanes: “2.5” is not a whole number",
		"error lanes.csv:3: approach: “N” …approach_names",
		"error lanes.csv:3: movements: “LXR”",
		"error segments.csv:2: length_m: “doscientos” is not a number",
		"error segments.csv:3: to: there is no node “C”; add it to nodes.csv",
		"error signals.csv:2: green_s: this value is required",
		"error signals.csv:3: : the row has 6 cells and the header 5",
		"error study.yaml:1: titel: unknown key; …title",
		"error study.yaml:2: method: …hcm2010, hcm7, hcm1994, hcm1985",
		"error study.yaml:4: phf: …from 0.25 to 1",
		"error study.yaml:5: heavy_pc: unknown key; …heavy_pct")
}

func TestMistakes(t *testing.T) {
	const (
		phases   = "node,phase,movements,green_s,yellow_s,start_s,cycle_s,offset_s,plan\n"
		volumes  = "node,approach,left,through,right,rtor,period\nB,NB,30,200,40\n"
		segments = "segment,from,to,direction,length_m,lanes\nAB,A,B,EB,200,2\n"
	)
	for name, c := range map[string]struct{ file, content, want string }{
		"two cycles":            {"signals.csv", phases + "B,1,EB,40,3,,70\nB,2,NB,24,3,,80\n", "error signals.csv:3: cycle_s: the cycle is 80 s here and 70 s above"},
		"two offsets":           {"signals.csv", phases + "B,1,EB,40,3,,,5\nB,2,NB,24,3,,,9\n", "error signals.csv:3: offset_s: the offset is 9 s"},
		"past the cycle":        {"signals.csv", phases + "B,1,EB,40,3,,60\nB,2,NB,24,3\n", "error signals.csv:3: green_s: the phase ends at 70 s, past the cycle of 60 s"},
		"crossing in one phase": {"signals.csv", phases + "B,1,EB NB,40,3\n", "error signals.csv:2: movements: through traffic…would cross"},
		"crossing by overlap":   {"signals.csv", phases + "B,1,EB,40,3\nB,2,NB,24,3,30\n", "error signals.csv:3: movements: through traffic…(phase 1) would cross"},
		"no green":              {"signals.csv", phases + "B,1,EB,40,3\nB,2,NBT NBR,24,3\n", "error volumes.csv:3: left: NBL at B has traffic but no green"},
		"one phase twice":       {"signals.csv", phases + "B,1,EB,40,3\nB,1,NB,24,3\n", "error signals.csv:3: phase: “1” is already at signals.csv:2"},
		"no plan":               {"signals.csv", "", "error nodes.csv:3: control: signal B has no phases for period peak"},

		"no lane":           {"lanes.csv", "node,approach,movements,lanes\nB,EB,LT,2\nB,NB,LTR,1\n", "error volumes.csv:2: right: EBR at B has traffic but no lane"},
		"a missing column":  {"lanes.csv", "node,approach,movements\nB,EB,LTR\n", "error lanes.csv:1: lanes: this column is required"},
		"one column twice":  {"lanes.csv", "node,approach,movements,lanes,width_m,width_ft\nB,EB,LTR,2\nB,NB,LTR,1\n", "error lanes.csv:1: width_ft: this is a second column for width_m"},
		"a foreign column":  {"lanes.csv", "node,approach,movements,lanes,pavimento\nB,EB,LTR,2,asfalto\nB,NB,LTR,1\n", "warning lanes.csv:1: pavimento: …was not read"},
		"a wrong unit":      {"segments.csv", "segment,from,to,direction,length_m,lanes\nAB,A,B,EB,200 s,2\n", "error segments.csv:2: length_m: “200 s” is not a number"},
		"an ambiguous mark": {"segments.csv", "segment;from;to;direction;length_m;lanes\nAB;A;B;EB;12.345;2\n", "error segments.csv:2: length_m: …decimal_mark"},
		"a fork":            {"segments.csv", segments + "AB,A,B,EB,200,2\n", "error segments.csv:3: segment: “AB” is already at segments.csv:2"},
		"a roundabout":      {"nodes.csv", "node,control\nA,none\nB,óvalo\n", "error segments.csv:2: through_delay_s: …not modelled yet|warning signals.csv:2|warning nodes.csv:3: …no delay or level"},
		"a volume twice":    {"volumes.csv", volumes + "B,EB,1,2,3\nB,EB,,5\n", "error volumes.csv:4: through: …at volumes.csv:3"},
		"too many on red":   {"volumes.csv", volumes + "B,EB,1,2,3,4\n", "error volumes.csv:3: rtor"},
		"an unknown period": {"volumes.csv", volumes + "B,EB,1,2,3,,peek\n", "error volumes.csv:3: period: …perhaps to peak"},

		"one table twice":     {"carriles.csv", crossing["lanes.csv"], "error lanes.csv: : this is the same table as carriles.csv"},
		"a misspelt table":    {"volums.csv", "x", "warning volums.csv: : …nearest name is volumes"},
		"a misspelt folder":   {"aforo/lunes.csv", "x", "warning aforo: : …rename it to aforos"},
		"an unclaimed folder": {"scenarios/wide/lanes.csv", "x", "warning scenarios/wide: : no scenario has this id"},

		"no settings":         {"study.yaml", "", "error study.yaml: : the folder has no study.yaml"},
		"a tab":               {"study.yaml", "parameters:\n\tphf: 0.9\n", "error study.yaml:2: : not valid YAML…indent with spaces"},
		"a key twice":         {"study.yaml", "method: hcm7\nmethod: hcm1994\n", "error study.yaml:2: : not valid YAML"},
		"a comma in braces":   {"study.yaml", "scenarios:\n  - {id: a, growth: {pct_per_year: 2,5, years: 9}}\n", "error study.yaml:2: pct_per_year: …write 2.5"},
		"a short period":      {"study.yaml", "periods: {am: \"07:00-07:30\"}\n", "error study.yaml:1: am: …an hour or more"},
		"a newer format":      {"study.yaml", "format: 2\n", "error study.yaml:1: format: …install a newer"},
		"a device as an id":   {"study.yaml", "scenarios:\n  - id: con\n", "error study.yaml:2: id: “con” cannot be an id"},
		"a path as an id":     {"study.yaml", "scenarios:\n  - id: ../x\n", "error study.yaml:2: id: “../x” cannot be an id"},
		"a scenario's circle": {"study.yaml", "scenarios:\n  - {id: a, from: a}\n", "error study.yaml:2: from: …leads back"},
		"a mapped file":       {"study.yaml", "count_files:\n  - file: lunes.xlsx\n", "error study.yaml:2: file: no count file matches"},
	} {
		t.Run(name, func(t *testing.T) {
			expect(t, crossing.with(folder{c.file: c.content}).load().Findings, strings.Split(c.want, "|")...)
		})
	}
}

func TestDiagonalAmongLegsIsRefused(t *testing.T) {
	legs := folder{"study.yaml": "approach_names: leg\n", "nodes.csv": "node,control\nB,none\n", "lanes.csv": "node,approach,movements,lanes\nB,SO,T,1\nB,NE,T,1\n"}
	expect(t, legs.load().Findings, `error lanes.csv:3: approach: …write "NE leg" or "heading NE"`)
	for written, want := range map[string]string{"NE leg": "SW", "acceso NE": "SW", "heading NE": "NE", "hacia NE": "NE"} {
		s := legs.with(folder{"lanes.csv": "node,approach,movements,lanes\nB,N,T,1\nB," + written + ",T,1\n"}).mustLoad(t)
		if got := s.Base().Lanes[1].Approach.String(); got != want {
			t.Errorf("%s is %s, want %s", written, got, want)
		}
	}
}

func TestUnitsThatContradictTheHeaderAreRefused(t *testing.T) {
	loaded := crossing.with(folder{"segments.csv": "segment,from,to,direction,length_m,lanes\n,,,,ft,\nAB,A,B,EB,200,2\n"}).load()
	if said := strings.Join(problems(t, loaded.Findings), "\n"); !strings.Contains(said, "error segments.csv:2: length_m: “ft”") {
		t.Errorf("got %q", said)
	}
}

func TestSlipsOfASpanishSpeaker(t *testing.T) {
	loaded := crossing.with(folder{
		"study.yaml":  "classes: {moto: {pce: 0,6}}\nexpansion: {hourly: {7: 1,08}}\n",
		"lanes.csv":   "Nodo;Acceso;Movimientos;Carriles;Pendinte\nB;Oeste;LTR;2;3\nB;Sur;LTR;1;0\n",
		"signals.csv": "Nodo;Fase;Movimientos;Verde;Ámbar;Rojo (s)\nB;1;EB;40;3;27\nB;2;NB;24;3;43\n",
	}).load()
	expect(t, loaded.Findings,
		"error lanes.csv:1: Pendinte: unknown column; …grade_pct",
		"error lanes.csv:2: Acceso: “Oeste” …approach_names", // once, since one setting mends every row
		"error study.yaml:1: pce: …write 0.6",
		"error study.yaml:2: 7: …write 1.08",
		"warning signals.csv:1: Rojo (s): …all_red_s")
}

func TestAPlaceMayBeCalledTotal(t *testing.T) {
	s := crossing.with(folder{
		"nodes.csv":    "node,control\nTotal Grifo,none\nB,signal\n",
		"segments.csv": "segment,from,to,direction,length_m,lanes\nSuma,Total Grifo,B,EB,200,2\nTotal,,,,200,\n",
		"volumes.csv":  crossing["volumes.csv"] + "B,Total,40,700,60\nTOTAL,,40,700,60\n",
	}).mustLoad(t)
	if base := s.Base(); len(base.Nodes) != 2 || len(base.Segments) != 1 || len(base.Volumes) != 2 {
		t.Errorf("%d nodes, %d segments and %d rows of volumes", len(base.Nodes), len(base.Segments), len(base.Volumes))
	}
}
