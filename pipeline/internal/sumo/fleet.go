package sumo

import (
	"cmp"
	"slices"
	"strconv"

	"corridor/pipeline/internal/results"
	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/text"
)

// impatience is how far a driver who gives way will make the other slow down. With SUMO's 0, cars
// turn left across 800 veh/h 16% less often than the manual's 4.5 s critical and 2.5 s follow-up
// headways allow, and 33% less across 1200. This value is within 7% of the manual from 400 to 1200 veh/h.
const impatience = 0.4

// brakingMps2 is SUMO's figure for a car. Its motorcycles brake at 10 m/s², so cars keep far behind them.
const brakingMps2 = 4.5

// body is what a family of vehicles is like. The figures are typical ones, not a calibration.
type body struct {
	class, shape, emissions                       string
	lengthM, widthM, gapM, accelMps2, topSpeedKmh float64
}

var (
	car   = body{"passenger", "passenger", "HBEFA4/PC_petrol_Euro-4", 4.5, 1.8, 2.5, 2.6, 150}
	van   = body{"delivery", "delivery", "HBEFA4/LCV_diesel_N1-III_Euro-4", 5.3, 1.9, 2.5, 2.2, 130}
	bus   = body{"bus", "bus", "HBEFA4/UBus_Std_gt15-18t_Euro-III", 12, 2.5, 2.5, 1.2, 85}
	truck = body{"truck", "truck", "HBEFA4/RT_gt7_5-12t_Euro-III", 9, 2.4, 2.5, 1.3, 90}
	// A mototaxi is a motorcycle of 125 to 200 cc under a cabin: the same engine, and slower.
	motorcycle = body{"motorcycle", "motorcycle", "HBEFA4/MC_4S_le250cc_Euro-2", 2, 0.8, 1, 3, 90}
	mototaxi   = body{"motorcycle", "evehicle", "HBEFA4/MC_4S_le250cc_Euro-2", 2.7, 1.3, 1, 2, 55}
	// On the street a bicycle is passed within its lane. Here lanes are single file, so it keeps up instead.
	bicycle = body{"moped", "bicycle", "Zero", 1.7, 0.65, 1, 2, 55}
)

func bodyOf(c *study.Class) body {
	switch {
	case c.Kind == study.Small && c.Family == "mototaxi":
		return mototaxi
	case c.Kind == study.Small && c.Family == "bicycle":
		return bicycle
	case c.Kind == study.Small:
		return motorcycle
	case c.Kind == study.Heavy && c.Family == "bus":
		return bus
	case c.Kind == study.Heavy:
		return truck
	case c.Family == "van" || c.Family == "pickup":
		return van
	}
	return car
}

// vehicleType is a class of the study.
type vehicleType struct {
	study.Class
	body
	id          string
	shareOfKind float64
	pce         float64 // of a small class; 1 for the rest
	tauS        float64 // the time gap that it keeps
}

type fleet []vehicleType

// newFleet makes a type of each class that was counted, and one for each kind that has none.
func newFleet(in *Input) fleet {
	var f fleet
	for _, kind := range []study.ClassKind{study.Light, study.Heavy, study.Small} {
		var types fleet
		total := 0.0
		for _, c := range in.Classes {
			if n := counted(in.Counts, c.ID); c.Kind == kind && n > 0 {
				types, total = append(types, vehicleType{Class: c, shareOfKind: n}), total+n
			}
		}
		if types == nil {
			types, total = fleet{{Class: study.Class{ID: string(kind), Kind: kind, PCE: smallPCE(in.Period)}, shareOfKind: 1}}, 1
		}
		for _, t := range types {
			t.id, t.body, t.shareOfKind = string(kind)+strconv.Itoa(len(f)+1), bodyOf(&t.Class), t.shareOfKind/total
			if t.pce = 1; kind == study.Small {
				t.pce = in.Scenario.Parameters.SmallVehiclePCE.Else(t.PCE).Or(1)
			}
			t.tauS = timeGapS(&t, &in.Scenario.Parameters)
			f = append(f, t)
		}
	}
	return f
}

func counted(sites []results.Site, class string) float64 {
	sum := 0.0
	for i := range sites {
		for _, day := range sites[i].Days {
			sum += day.Classes[class]
		}
	}
	return sum
}

// smallPCE is the one that the analysis used for small vehicles that were not counted by class.
func smallPCE(p *results.Period) study.Opt {
	for i := range p.Nodes {
		for _, a := range p.Nodes[i].Approaches {
			if k := slices.IndexFunc(a.Movements, func(m results.Movement) bool { return m.SmallPCE.Origin != "" }); k >= 0 {
				return study.Some(a.Movements[k].SmallPCE.Value)
			}
		}
	}
	return study.Opt{}
}

// timeGapS makes a queue leave at the study's base saturation flow s. A follower's headway is
// tau + (length + gap) / v, and should be pce × 3600 / s. Small vehicles earn their low pce by
// riding abreast; in single file a short time gap gives them the same share of the green.
// Heavy vehicles keep a car's time gap, and are slower by their length and acceleration.
func timeGapS(t *vehicleType, p *study.Parameters) float64 {
	const baseSatFlowVPHPL, dischargeMps = 1900, 10 // a moving queue crosses the stop line at about 36 km/h
	b := car
	if t.Kind == study.Small {
		b = t.body
	}
	// SUMO's drivers collide if they follow closer than one step.
	return max(stepS, t.pce*3600/p.BaseSatFlowVPHPL.Or(baseSatFlowVPHPL)-(b.lengthM+b.gapM)/dischargeMps)
}

// shares splits a movement among the types.
func (f fleet) shares(m *results.Movement) []float64 {
	heavy, small := study.DefaultHeavyPct/100, 0.0
	if m != nil && m.HeavyPct.Origin != "" {
		heavy, small = m.HeavyPct.Value/100, m.SmallPct.Value/100
	}
	ofKind := map[study.ClassKind]float64{study.Light: max(0, 1-heavy-small), study.Heavy: heavy, study.Small: small}
	shares := make([]float64, len(f))
	for i := range f {
		shares[i] = ofKind[f[i].Kind] * f[i].shareOfKind
	}
	return shares
}

type xmlType struct {
	ID         string `xml:"id,attr"`
	Class      string `xml:"vClass,attr"`
	Shape      string `xml:"guiShape,attr"`
	Emissions  string `xml:"emissionClass,attr"`
	LengthM    string `xml:"length,attr"`
	WidthM     string `xml:"width,attr"`
	GapM       string `xml:"minGap,attr"`
	AccelMps2  string `xml:"accel,attr"`
	DecelMps2  string `xml:"decel,attr"`
	SpeedMps   string `xml:"maxSpeed,attr"`
	TauS       string `xml:"tau,attr"`
	KeepRight  string `xml:"lcKeepRight,attr"`
	Impatience string `xml:"impatience,attr"`
	MarginS    string `xml:"jmTimegapMinor,attr"`
	Param      struct {
		Key   string `xml:"key,attr"`
		Value string `xml:"value,attr"`
	} `xml:"param"`
}

func (t *vehicleType) element() xmlType {
	x := xmlType{
		ID: t.id, Class: t.class, Shape: t.shape, Emissions: t.emissions, LengthM: decimal(t.lengthM), WidthM: decimal(t.widthM),
		GapM: decimal(t.gapM), AccelMps2: decimal(t.accelMps2), SpeedMps: decimal(t.topSpeedKmh / 3.6), TauS: decimal(t.tauS),
		Impatience: decimal(impatience), DecelMps2: decimal(brakingMps2),
		MarginS:   decimal(t.pce), // SUMO's 1 s ahead of a vehicle with priority, scaled like the headway
		KeepRight: "0",            // a motorway rule, which town traffic does not follow
	}
	x.Param.Key, x.Param.Value = "class", text.OneLine(cmp.Or(t.Name, t.ID))
	return x
}
