package pavement

import (
	"math"
	"testing"

	"corridor/pipeline/internal/results"
)

// The first two are cells of the table; the last two are Maldonado Titla's (2025) fits for other widths.
func TestSpeedLoss(t *testing.T) {
	for _, c := range [][4]float64{{5, 3.5, 20.91, 1e-9}, {3.5, 3.65, (2.70 + 8.13) / 2, 1e-9}, {2.5, 3.6, 1.94, 0.01}, {4, 3.0, 31.9, 0.1}} {
		var caveats results.Caveats
		if got := SpeedLossKmh(c[0], c[1], &caveats); math.Abs(got-c[2]) > c[3] || caveats != nil {
			t.Errorf("IRI %v at %v m loses %v, want %v; %v", c[0], c[1], got, c[2], caveats)
		}
	}
}
