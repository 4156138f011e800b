package words

import (
	"regexp"
	"strings"

	"corridor/pipeline/internal/study"
)

// Family is a usual vehicle class, under all its names.
type Family struct {
	ID    string
	Kind  study.ClassKind
	names Set
}

// families is searched in order, so that "pickup truck" is a pickup and "moto taxi" a mototaxi.
var families = []Family{
	{"pedestrian", study.Ignored, Of("pedestrian,ped,peaton,persona,crosswalk")},
	{"mototaxi", study.Small, Of("mototaxi,moto taxi,motocarro,motocar,trimoto,trimovil,tuk tuk,tuktuk,rickshaw,three wheeler,motocarga,moto carga,motofurgon")},
	{"motorcycle", study.Small, Of("motorcycle,motorbike,moto,motocicleta,motoneta,moped,scooter,two wheeled motor")},
	{"bicycle", study.Ignored, Of("bicycle,bike,cyclist,bicicleta,bici,ciclista,triciclo,pedal cycle,nomotorizado,no motorizado,non motorized")},
	{"van", study.Light, Of("van,workvan,minivan,combi,furgoneta,furgon,panel,camioneta rural,rural,lgv,light goods")},
	{"pickup", study.Light, Of("pickup,pick up,pickuptruck,camioneta,suv,2 axle long,light truck,campero")},
	{"bus", study.Heavy, Of("bus,autobus,omnibus,microbus,micro,minibus,buseta,coaster,custer,coach,b2,b3")},
	{"car", study.Light, Of("car,auto,automovil,carro,coche,sedan,station wagon,taxi,particular")},
	{"truck", study.Heavy, Of("truck,camion,lorry,trailer,trayler,semitrailer,semitrayler,semi,remolque,tractocamion,volquete,volqueta,pipa,cisterna,torton,rabon," +
		"articulated,articulado,articulatedtruck,singleunittruck,single unit,axle,axl,eje,hgv,c2,c3,c4,c5,c6,c2p,c2g")},
	{"small", study.Small, Of("menor")},
	{"light", study.Light, Of("light,liviano,ligero")},
	{"heavy", study.Heavy, Of("heavy,heavies,pesado,medium")},
	{"other", study.Light, Of("other,otro,not classed,unclassified,sin clasificar,motorizedvehicle,motorized vehicle")},
}

// Broad reports whether the family is a whole kind, which may head or sum several classes.
func (f Family) Broad() bool { return f.ID == string(f.Kind) }

var plural = regexp.MustCompile(`(s|es)\b`)

var axleCode = regexp.MustCompile(`^(c ?[2-6]( ?r[2-4])?|t ?[23] ?s[1-3]( ?[rs][1-4])?|[2-4][st][1-4])$`)

// TruckCode reports whether folded text names a truck by its axles, as C2, T3S2 and 2S3 do in Mexico and Peru.
func TruckCode(folded string) bool { return len(folded) < 10 && axleCode.MatchString(folded) }

// FamilyOf recognises the folded name of a class.
func FamilyOf(folded string) (Family, bool) {
	if folded == "" {
		return Family{}, false
	}
	if TruckCode(folded) {
		folded = "truck"
	}
	forms := []string{folded, plural.ReplaceAllString(folded, ""), strings.TrimSuffix(strings.ReplaceAll(folded, "s ", " "), "s")}
	for _, f := range families {
		for _, form := range forms {
			if f.names.In(form) {
				return f, true
			}
		}
	}
	return Family{}, false
}
