// Package pavement gives the speed that a rough surface costs. It is an extension of the
// manual: the table is from the Instituto Mexicano del Transporte (publication 262, 2004),
// measured on highways, and its use on streets follows Maldonado Titla (BUAP, 2025).
package pavement

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"corridor/pipeline/internal/hcm/curve"
	"corridor/pipeline/internal/results"
)

const (
	// SmoothIRI is the roughness, in m/km, up to which no speed is lost.
	SmoothIRI = 2.5
	// StandardWidthM is the lane of the table's row that loses speed to roughness alone.
	StandardWidthM = 3.65
	// LeastFactor is the share of its speed that a barely passable street keeps.
	LeastFactor = 0.05
)

var (
	iris    = []float64{SmoothIRI, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12}
	widthsM = [3]float64{3.30, 3.50, StandardWidthM}
	lossKmh = [3][]float64{
		{10.25, 13.53, 20.18, 26.94, 33.83, 40.83, 47.95, 55.19, 62.55, 70.03, 77.63},
		{5.71, 8.67, 14.71, 20.91, 27.28, 33.80, 40.48, 47.33, 54.33, 61.50, 68.83},
		{0, 2.70, 8.13, 13.82, 19.77, 25.98, 32.45, 39.18, 46.17, 53.42, 60.93},
	}
)

// SpeedLossKmh is Rv for a roughness in m/km (up to 12) and a lane width. Between and
// beyond the table's widths it is the least-squares fit Rv = a + b ln(width).
func SpeedLossKmh(iri, widthM float64, caveats *results.Caveats) float64 {
	iri = caveats.Bound("iri", iri, 0, iris[len(iris)-1])
	var logs, losses [3]float64
	for i, w := range widthsM {
		logs[i], losses[i] = math.Log(w), curve.At(iri, iris, lossKmh[i])
		if math.Abs(widthM-w) < 0.005 {
			return losses[i]
		}
	}
	a, b := stat.LinearRegression(logs[:], losses[:], nil, false)
	return a + b*math.Log(widthM)
}

// WidthFactor replaces fw at a signal: 1 - Rv/speed, within 0.05 to 1.1.
// impassable means that the loss takes the whole speed.
func WidthFactor(iri, widthM, speedKmh float64, caveats *results.Caveats) (f float64, impassable bool) {
	loss := SpeedLossKmh(iri, widthM, caveats)
	f = 1 - loss/speedKmh
	if f < LeastFactor {
		caveats.Add("impassable", loss, speedKmh)
	}
	return curve.Clamp(f, LeastFactor, 1.1), f < LeastFactor
}

// WithBumps adds count × height (m) / length (km) to a roughness.
func WithBumps(iri, bumps, heightM, lengthM float64) float64 {
	return iri + bumps*heightM/(lengthM/1000)
}
