package sumo

import (
	"context"
	"encoding/xml"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
)

// The files of one run, which are deleted once read.
const (
	probesFile     = "probes.add.xml"
	tripsFile      = "trips.out.xml"
	passagesFile   = "passages.out.xml"
	edgeDataFile   = "edges.out.xml"
	queuesFile     = "queues.out.xml"
	statisticsFile = "statistics.out.xml"
)

// outputs is what SUMO wrote in one run. Vehicles that never entered are not in it.
type outputs struct {
	trips struct {
		Items []tripOutput `xml:"tripinfo"`
	}
	passages struct {
		Items []passageOutput `xml:"vehicle"`
	}
	edges struct {
		Items []edgeOutput `xml:"interval>edge"`
	}
	queues struct {
		Items []queueOutput `xml:"interval"`
	}
	statistics struct {
		Teleports struct {
			Total float64 `xml:"total,attr"`
		} `xml:"teleports"`
	}
}

type tripOutput struct {
	ID        int     `xml:"id,attr"`
	DepartS   float64 `xml:"depart,attr"`
	ArrivalS  float64 `xml:"arrival,attr"` // negative when it did not arrive
	TimeLossS float64 `xml:"timeLoss,attr"`
	Emissions struct {
		CO2Mg float64 `xml:"CO2_abs,attr"`
	} `xml:"emissions"`
}

type passageOutput struct {
	ID    int `xml:"id,attr"`
	Route struct {
		ExitTimesS string `xml:"exitTimes,attr"` // of each edge; negative for those not left
	} `xml:"route"`
}

type edgeOutput struct {
	ID        string  `xml:"id,attr"`
	TimeLossS float64 `xml:"timeLoss,attr"`
}

type queueOutput struct {
	Lane    string  `xml:"id,attr"`
	BeginS  float64 `xml:"begin,attr"`
	LengthM float64 `xml:"maxJamLengthInMeters,attr"`
}

type xmlProbes struct {
	XMLName  xml.Name `xml:"additional"`
	EdgeData struct {
		ID           string  `xml:"id,attr"`
		File         string  `xml:"file,attr"`
		BeginS       float64 `xml:"begin,attr"`
		WithInternal bool    `xml:"withInternal,attr"`
	} `xml:"edgeData"`
	Detectors []xmlDetector `xml:"laneAreaDetector"`
}

type xmlDetector struct {
	ID       string  `xml:"id,attr"`
	Lane     string  `xml:"lane,attr"`
	StartM   float64 `xml:"pos,attr"`
	EndM     float64 `xml:"endPos,attr"` // negative: from the end of the lane
	Friendly bool    `xml:"friendlyPos,attr"`
	PeriodS  string  `xml:"period,attr"`
	File     string  `xml:"file,attr"`
}

func laneID(e *edge, index int) string { return e.id + "_" + strconv.Itoa(index) }

// approached is the link at whose end the traffic of l meets its next analysed node, or nil.
func (l *link) approached() *link {
	for _, next := range l.ahead() {
		if next.to != nil && next.to.result != nil {
			return next
		}
	}
	return nil
}

// probes measures the time lost on every edge, and each lane's longest queue in each cycle, or minute.
func (net *network) probes(s schedule) *xmlProbes {
	p := &xmlProbes{}
	p.EdgeData.ID, p.EdgeData.File, p.EdgeData.BeginS, p.EdgeData.WithInternal = "loss", edgeDataFile, s.warmUpS, true
	for _, l := range net.links {
		approach := l.approached()
		if approach == nil {
			continue
		}
		periodS := 60
		if plan := approach.to.plan; plan != nil {
			periodS = max(1, int(plan.CycleS+0.5))
		}
		for i := range l.edges {
			for k := range l.edges[i].lanes {
				id := laneID(&l.edges[i], k)
				p.Detectors = append(p.Detectors, xmlDetector{id, id, 0, -0.1, true, strconv.Itoa(periodS), queuesFile})
			}
		}
	}
	return p
}

// run simulates the routes in dir once. additional names more files for SUMO to load.
func (net *network) run(ctx context.Context, dir string, s schedule, seed int, additional []string) (*outputs, error) {
	defer func() {
		for _, name := range []string{probesFile, tripsFile, passagesFile, edgeDataFile, queuesFile, statisticsFile} {
			_ = os.Remove(filepath.Join(dir, name)) // a failed run has not written them all
		}
	}()
	if err := writeXML(dir, probesFile, net.probes(s)); err != nil {
		return nil, err
	}
	_, err := execute(ctx, dir, "sumo", "-c", configFile, "--seed", strconv.Itoa(seed), "--no-step-log", "--no-warnings",
		"--additional-files", strings.Join(append([]string{probesFile}, additional...), ","),
		"--tripinfo-output", tripsFile, "--tripinfo-output.write-unfinished", "--device.emissions.probability", "1",
		"--vehroute-output", passagesFile, "--vehroute-output.exit-times", "--vehroute-output.write-unfinished",
		"--statistic-output", statisticsFile)
	if err != nil {
		return nil, err
	}
	o := &outputs{}
	return o, errors.Join(
		readXML(dir, tripsFile, &o.trips), readXML(dir, passagesFile, &o.passages), readXML(dir, edgeDataFile, &o.edges),
		readXML(dir, queuesFile, &o.queues), readXML(dir, statisticsFile, &o.statistics))
}
