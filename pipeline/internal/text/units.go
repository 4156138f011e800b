package text

import "strings"

// Exact conversions. Every value in the program is metric until it is shown.
const (
	MetresPerFoot = 0.3048
	KmPerMile     = 1.609344
)

// Quantity is a kind of value: its symbol, its US counterpart and the decimals worth showing.
type Quantity struct {
	metric, us string
	usFactor   float64
	Decimals   int
}

// The quantities of the report.
var (
	Count        = Quantity{}
	Tenths       = Quantity{Decimals: 1}
	Ratio        = Quantity{Decimals: 2}
	Factor       = Quantity{Decimals: 3}
	Seconds      = Quantity{metric: "s", Decimals: 1}
	FineSeconds  = Quantity{metric: "s", Decimals: 2}
	WholeSeconds = Quantity{metric: "s"}
	Percent      = Quantity{metric: "%", Decimals: 1}
	WholePercent = Quantity{metric: "%"}
	Flow         = Quantity{metric: "veh/h"}
	PerHour      = Quantity{metric: "1/h"}
	Vehicles     = Quantity{metric: "veh"}
	Queue        = Quantity{metric: "veh", Decimals: 1}
	VehicleHours = Quantity{metric: "veh·h", Decimals: 1}
	Kilograms    = Quantity{metric: "kg"}
	Roughness    = Quantity{metric: "m/km", Decimals: 1}
	Length       = Quantity{"m", "ft", 1 / MetresPerFoot, 0}
	Width        = Quantity{"m", "ft", 1 / MetresPerFoot, 2}
	Speed        = Quantity{"km/h", "mi/h", 1 / KmPerMile, 1}
	FineSpeed    = Quantity{"km/h", "mi/h", 1 / KmPerMile, 2}
	PerKm        = Quantity{"1/km", "1/mi", KmPerMile, 1}
	Pace         = Quantity{"s/km", "s/mi", KmPerMile, 1}
)

// Convert gives the metric value v in the reader's units.
func (p Printer) Convert(v float64, q Quantity) float64 {
	if p.USUnits && q.us != "" {
		return v * q.usFactor
	}
	return v
}

// Symbol is the unit of q for the reader.
func (p Printer) Symbol(q Quantity) string {
	if p.USUnits && q.us != "" {
		return q.us
	}
	return q.metric
}

// Amount writes the metric value v in the reader's units, with their symbol.
func (p Printer) Amount(v float64, q Quantity) string {
	number, symbol := p.Number(p.Convert(v, q), q.Decimals), p.Symbol(q)
	if symbol == "" || (symbol == "%" && p.Lang != Spanish) {
		return number + symbol
	}
	return number + "\u00a0" + strings.TrimPrefix(symbol, "1")
}

// Heading is a label followed by the unit of q.
func (p Printer) Heading(label string, q Quantity) string {
	if symbol := p.Symbol(q); symbol != "" {
		return label + " (" + symbol + ")"
	}
	return label
}
