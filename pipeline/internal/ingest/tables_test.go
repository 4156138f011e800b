package ingest

import (
	"fmt"
	"math"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"

	"corridor/pipeline/internal/study"
)

func TestSpanishHeadersAndWords(t *testing.T) {
	spanish := folder{
		"study.yaml":    "title:\u00a0Prueba\n",
		"Nodos.csv":     "Intersección;Tipo de control\nA;Sin control\nB;SEMÁFORO\n",
		"tramos.csv":    "Tramo;Desde;Hasta;Sentido;Longitud (m);N° carriles\nAB;a;b;Oeste-Este;200;2\n",
		"carriles.csv":  "Nodo;Acceso;Movimientos;Carriles\nB;del oeste;izquierda + recto + derecha;2\nB;acceso sur;IRD;1\n",
		"semáforos.csv": "Nodo;Fase;Movimientos;Verde (s);Ámbar\nB;1;hacia el este;40;3\nB;2;acceso sur;24,0;3\n",
		"volúmenes.csv": "Nodo;Acceso;Izquierda;De frente;Derecha;Total\nB;acceso oeste;10;500;20;530\nB;del sur;30;200;40;270\nTotal;;40;700;60;800\n",
	}
	if diff := cmp.Diff(crossing.mustLoad(t), spanish.mustLoad(t), exceptSources...); diff != "" {
		t.Error(diff)
	}
}

func TestUnits(t *testing.T) {
	// A foot is 0.3048 m and a mile 1.609344 km.
	const keys, wantM, wantKmh = "segment,from,to,direction,lanes,", 152.4, 48.28032
	for name, rest := range map[string]string{
		"in the names":    "length_ft,speed_limit_mph\nAB,A,B,EB,2,500,30\n",
		"in brackets":     "Longitud (pies),Límite (mi/h)\nAB,A,B,EB,2,500,30\n",
		"in a row below":  "length,speed_limit\n-,,,,,(ft),mph\nAB,A,B,EB,2,500,30\n",
		"in the cells":    "length_m,speed_limit_kmh\nAB,A,B,EB,2,500 ft,30mph\n",
		"metric in cells": "length_ft,speed_limit_mph\nAB,A,B,EB,2,0.1524 km,48.28032 km/h\n",
	} {
		s := crossing.with(folder{"segments.csv": keys + rest}).mustLoad(t).Base().Segments[0]
		if s.LengthM != wantM || s.SpeedLimitKmh.V != wantKmh {
			t.Errorf("%s: got %v m and %v km/h", name, s.LengthM, s.SpeedLimitKmh.V)
		}
	}
}

func TestDecimalMarkSettlesAnAmbiguousNumber(t *testing.T) {
	for mark, wantM := range map[string]float64{"point": 12.345, "comma": 12345} {
		s := crossing.with(folder{"study.yaml": "decimal_mark: " + mark, "segments.csv": "segment;from;to;direction;length_m;lanes\nAB;A;B;EB;12.345;2\n"}).mustLoad(t)
		if got := s.Base().Segments[0].LengthM; got != wantM {
			t.Errorf("%s: got %v m, want %v", mark, got, wantM)
		}
	}
}

func TestScenariosInheritAndReplace(t *testing.T) {
	s := crossing.with(folder{
		"study.yaml": `periods: {am: "06:00-10:00", pm: "16:00-20:00"}
parameters: {phf: 0.9}
scenarios:
  - {id: later, from: wide, method: hcm7, growth: {pct_per_year: 10, years: 1}}
  - {id: wide, parameters: {heavy_pct: 8}, growth: {pct_per_year: 10, years: 2}}
`,
		"volumes.csv":                 "node,approach,period,through\nB,EB,am,500\nB,EB,pm,600\n",
		"scenarios/wide/lanes.csv":    "node,approach,movements,lanes\nb,EB,T,3\n",
		"scenarios/later/volumes.csv": "node,approach,period,through\nB,EB,PM,900\n",
	}).mustLoad(t)
	var got []string
	for _, sc := range s.Scenarios {
		through := map[string]float64{}
		for _, v := range sc.Volumes {
			through[v.Period] += v.Through.V
		}
		got = append(got, fmt.Sprint(sc.ID, " ", sc.Method, " ", sc.Parameters.PHF.V, sc.Parameters.HeavyPct.V, math.Round(1000*sc.GrowthFactor), len(sc.Lanes), sc.Lanes[0].Lanes, through))
	}
	want := []string{
		"base hcm2010 0.9 0 1000 2 2 map[am:500 pm:600]",
		"wide hcm2010 0.9 8 1210 1 3 map[am:500 pm:600]",
		"later hcm7 0.9 8 1331 1 3 map[am:500 pm:900]",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestAnErrorInAScenarioNamesItsFile(t *testing.T) {
	loaded := crossing.with(folder{"study.yaml": "scenarios: [{id: new}]\n", "scenarios/new/signals.csv": "node,phase,movements,green_s,yellow_s\nB,1,EB NB,40,3\n"}).load()
	expect(t, loaded.Findings, "error scenarios/new/signals.csv:2: movements: …would cross")
}

func TestConfigDefaultsYieldToTheStudy(t *testing.T) {
	config, found := ReadConfig(filepath.Join("firm", "config.yaml"), []byte("outputs: informes\njobs: 3\ndefaults:\n  title: Estudio\n  method: hcm7\n"))
	expect(t, found)
	if config.Inputs != filepath.Join("firm", "inputs") || config.Outputs != filepath.Join("firm", "informes") || config.Jobs != 3 {
		t.Errorf("got %q, %q and %d jobs", config.Inputs, config.Outputs, config.Jobs)
	}
	if s := Load(crossing.tree(), "test", &config); s.Title != "Prueba" || s.Base().Method != study.HCM7 {
		t.Errorf("got %q under %s", s.Title, s.Base().Method)
	}
	_, found = ReadConfig("config.yaml", []byte("output: x\ndefaults:\n  langauge: es\n"))
	expect(t, found, "config.yaml:1: output: …outputs", "config.yaml:3: langauge: …language")
}
