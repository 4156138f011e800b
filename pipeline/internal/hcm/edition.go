// Package hcm names the editions of the Highway Capacity Manual. The packages below it are
// pure calculation, and know nothing of files, languages or reports.
package hcm

import (
	"corridor/pipeline/internal/hcm/signal"
	"corridor/pipeline/internal/hcm/stop"
	"corridor/pipeline/internal/hcm/street"
	"corridor/pipeline/internal/study"
)

// Edition is the procedures that a method uses for each part of the street.
type Edition struct {
	Signal *signal.Method
	Stop   *stop.Method
	Street *street.Method
}

// EditionOf selects the procedures of a method. HCM 1994 is built for signals only; its stop
// control and arterials are those of 1985.
func EditionOf(m study.Method) Edition {
	switch m {
	case study.HCM7:
		return Edition{&signal.HCM7, &stop.HCM7, &street.HCM7}
	case study.HCM1994:
		return Edition{&signal.HCM1994, &stop.HCM1985, &street.HCM1985}
	case study.HCM1985:
		return Edition{&signal.HCM1985, &stop.HCM1985, &street.HCM1985}
	default:
		return Edition{&signal.HCM2010, &stop.HCM2010, &street.HCM2010}
	}
}
