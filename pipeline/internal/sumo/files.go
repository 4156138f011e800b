package sumo

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"

	"corridor/pipeline/internal/study"
)

// The files that stay in the folder.
const (
	nodesFile       = "corridor.nod.xml"
	edgesFile       = "corridor.edg.xml"
	connectionsFile = "corridor.con.xml"
	signalsFile     = "corridor.tll.xml"
	netFile         = "corridor.net.xml"
	routesFile      = "corridor.rou.xml"
	buildFile       = "corridor.netccfg"
	configFile      = "corridor.sumocfg"
)

// The encoder escapes every < and > in text, so this matches only markup.
var emptyElement = regexp.MustCompile(`></[\w.-]+>`)

func writeXML[Document any](dir, name string, document *Document) error {
	data, err := xml.MarshalIndent(document, "", " ")
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	data = emptyElement.ReplaceAll(data, []byte("/>"))
	return os.WriteFile(filepath.Join(dir, name), fmt.Appendf(nil, "%s%s\n", xml.Header, data), 0o666)
}

func readXML[Document any](dir, name string, document *Document) error {
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	if err := xml.Unmarshal(data, document); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

type xmlConfig struct {
	XMLName xml.Name `xml:"configuration"`
	Options []xmlOption
}

type xmlOption struct {
	XMLName xml.Name
	Value   string `xml:"value,attr"`
}

func option(name, value string) xmlOption { return xmlOption{xml.Name{Local: name}, value} }

// With validation on, SUMO may fetch its schemas from the web.
var offline = []xmlOption{option("xml-validation", "never"), option("xml-validation.net", "never")}

// build writes the network and the configuration, and runs netconvert.
func (net *network) build(ctx context.Context, dir string, s schedule) error {
	p := net.plain()
	err := errors.Join(
		writeXML(dir, nodesFile, &p.nodes), writeXML(dir, edgesFile, &p.edges),
		writeXML(dir, connectionsFile, &p.connections), writeXML(dir, signalsFile, &p.signals),
		writeXML(dir, configFile, net.config(s)),
		writeXML(dir, buildFile, &xmlConfig{Options: append([]xmlOption{
			option("node-files", nodesFile), option("edge-files", edgesFile), option("connection-files", connectionsFile),
			option("tllogic-files", signalsFile), option("output-file", netFile), option("no-turnarounds", "true"),
		}, offline...)}),
	)
	if err != nil {
		return err
	}
	if _, err := execute(ctx, dir, "netconvert", "-c", buildFile); err != nil {
		return err
	}
	return net.amend(filepath.Join(dir, netFile))
}

func (net *network) config(s schedule) *xmlConfig {
	// A vehicle is taken for stuck only after SUMO's usual time, and never for waiting out a red.
	stuckS := 300.0
	for _, n := range net.nodes {
		if n.plan != nil {
			stuckS = max(stuckS, 2*n.plan.CycleS)
		}
	}
	return &xmlConfig{Options: append([]xmlOption{
		option("net-file", netFile), option("route-files", routesFile),
		option("end", decimal(s.endS())), option("step-length", decimal(stepS)), option("seed", strconv.Itoa(firstSeed)),
		option("time-to-teleport", decimal(stuckS)),
		// Drivers go round a vehicle that has stood this long in a junction. Otherwise opposing lefts lock it for good.
		option("ignore-junction-blocker", "10"),
		option("collision.mingap-factor", "0"), // closing up is no collision
		option("xml-validation.routes", "never"),
	}, offline...)}
}

// amend removes netconvert's opening comment, which holds the time of the run, and
// the stop sign that version 1.15 also puts on the major street's left turns.
func (net *network) amend(path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	_, body, found := bytes.Cut(data, []byte("\n<net "))
	if !found {
		return fmt.Errorf("%s holds no network", filepath.Base(path))
	}
	for _, l := range net.links {
		if n := l.to; n != nil && n.Control == study.Stop && n.OnMajor(l.arrives) {
			stops := regexp.MustCompile(`(<connection from="` + regexp.QuoteMeta(l.last().id) + `"[^>]* state=)"s"`)
			body = stops.ReplaceAll(body, []byte(`$1"m"`))
		}
	}
	return os.WriteFile(path, append([]byte(xml.Header+"<net "), body...), 0o666)
}
