package ingest

import (
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/agnivade/levenshtein"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/table"
	"corridor/pipeline/internal/text"
)

type cellKind int

const (
	textCell cellKind = iota
	numberCell
	wholeCell    // a whole number
	vehiclesCell // a number in which 1.234 can only be thousands
	headingCell
	turnsCell
	movementsCell
	choiceCell
)

// Column describes one column of a table. Name is the csv tag of the model's field.
type Column struct {
	Name      string
	Required  bool
	aliases   string
	kind      cellKind
	low, high float64
	choices   []choice
}

// choice is a value, and the words that stand for it.
type choice struct{ value, words string }

// Schema describes one table.
type Schema struct {
	Name    string
	Columns []Column
	aliases string
	headers func() map[string]match
}

// match is the column that a header names, and the factor that makes its unit metric.
type match struct {
	column int
	factor float64
	stated bool // the header gives the unit
}

func str(name, aliases string) Column { return Column{Name: name, aliases: aliases} }

func num(name, aliases string, low, high float64) Column {
	return Column{Name: name, aliases: aliases, kind: numberCell, low: low, high: high}
}

func (c Column) as(kind cellKind) Column {
	c.kind = kind
	return c
}

func (c Column) must() Column {
	c.Required = true
	return c
}

func (c Column) oneOf(choices ...choice) Column {
	c.kind, c.choices = choiceCell, choices
	return c
}

var (
	nodeColumn     = str("node", "nodo,node id,intersection,interseccion,cruce").must()
	approachColumn = str("approach", "acceso,aproximacion").as(headingCell)
	controlColumn  = str("control", "tipo de control").oneOf(
		choice{"signal", "signals,signalized,signalised,traffic light,semaforo,semaforos,semaforizada,semaforizado"},
		choice{"stop", "two way stop,twsc,pare,alto"}, choice{"yield", "give way,ceda,ceda el paso"},
		choice{"none", "uncontrolled,free,ninguno,ninguna,sin control,libre"},
		choice{"all-way-stop", "awsc,four way stop,pare total,alto total"}, choice{"roundabout", "rotonda,ovalo,glorieta,redondel"})
	lanesColumn    = num("lanes", "number of lanes,carriles,numero de carriles,n carriles", 1, 10).as(wholeCell).must()
	iriColumn      = num("iri", "roughness,rugosidad", 0, 50)
	siteColumn     = str("site", "sitio,punto,lugar,estacion,segment,tramo,node,nodo").must()
	movementsAlias = "movement,movimientos,movimiento,giros"
)

func volumeColumn(name, aliases string) Column { return num(name, aliases, 0, 50_000).as(vehiclesCell) }

// The tables of a study.
var (
	Nodes = schema("nodes", "nodos,intersecciones",
		nodeColumn, str("name", "nombre"), controlColumn.must(),
		str("major", "major street,principal,via principal,calle principal").oneOf(
			choice{"EW", "we,e w,eo,oe,e o,east west,este oeste,oeste este"}, choice{"NS", "sn,n s,north south,norte sur,sur norte"},
			choice{"NE-SW", "sw ne,ne so"}, choice{"NW-SE", "se nw,no se"}),
		str("area", "zona").oneOf(choice{"cbd", "centro,centrica,comercial,downtown"}, choice{"", "other,otra,otro,no"}),
		num("x", "easting,este", -1e8, 1e8), num("y", "northing,norte", -1e8, 1e8),
		num("median_storage", "almacenamiento en mediana", 0, 10).as(wholeCell))

	Segments = schema("segments", "tramos,segmentos",
		str("segment", "tramo,segmento,segment id").must(), str("from", "desde,de,origen").must(), str("to", "hasta,a,hacia,destino").must(),
		str("direction", "sentido,direccion").as(headingCell).must(), num("length_m", "longitud,largo", 5, 50_000).must(), lanesColumn,
		approachColumn, num("speed_limit_kmh", "limite de velocidad,velocidad limite,velocidad maxima,limite", 5, 140),
		num("upstream_width_m", "ancho aguas arriba,ancho de interseccion", 0, 200),
		num("signal_spacing_m", "separacion de semaforos,distancia entre semaforos", 5, 50_000),
		num("median_pct", "mediana,separador", 0, 100), num("curb_pct", "sardinel,bordillo,guarnicion", 0, 100),
		num("parking_pct", "estacionamiento", 0, 100),
		num("access_right", "accesos derecha,accesos a la derecha", 0, 500), num("access_opposite", "accesos opuestos,accesos izquierda", 0, 500),
		num("access_right_turn_pct", "giro derecha en accesos", 0, 90), num("access_left_turn_pct", "giro izquierda en accesos", 0, 90),
		num("access_turn_bays", "bahias en accesos", 0, 2).as(wholeCell), num("other_delay_s", "otra demora,otras demoras", 0, 3600), iriColumn,
		num("speed_bumps", "topes,rompemuelles,gibas,reductores,resaltos", 0, 500).as(wholeCell),
		num("bump_height_m", "altura de tope,altura de topes,altura de rompemuelles", 0.01, 0.5),
		num("arterial_class", "clase de arteria,clase", 1, 3).as(wholeCell),
		num("base_ffs_kmh", "velocidad base de flujo libre,velocidad de flujo libre base,vfl base", 5, 140),
		num("ffs_kmh", "velocidad de flujo libre,vfl", 5, 140), volumeColumn("flow_vph", "flujo"),
		num("access_delay_s", "demora por accesos,demora en accesos", 0, 3600), num("through_delay_s", "demora directa,demora de paso,demora recto", 0, 3600),
		controlColumn, num("startup_lost_s", "perdida inicial,tiempo perdido inicial", 0, 6))

	Lanes = schema("lanes", "carriles",
		nodeColumn, approachColumn.must(), str("movements", movementsAlias).as(turnsCell).must(), lanesColumn,
		num("width_m", "lane width,ancho,ancho de carril", 1.5, 8), num("grade_pct", "pendiente", -30, 30),
		num("storage_m", "almacenamiento,longitud de bahia,bahia", 3, 50_000),
		num("parking_per_h", "estacionamiento,maniobras de estacionamiento,maniobras", 0, 1000), num("buses_per_h", "autobuses", 0, 1000),
		num("peds_per_h", "pedestrians,peatones", 0, 20_000).as(vehiclesCell), num("bikes_per_h", "bicycles,bicicletas", 0, 10_000).as(vehiclesCell),
		num("receiving_lanes", "carriles receptores,carriles de salida", 1, 10).as(wholeCell), num("speed_kmh", "velocidad", 10, 140),
		num("arrival_type", "tipo de llegada", 1, 6).as(wholeCell), num("initial_queue", "cola inicial", 0, 1000), iriColumn,
		str("free", "libre,giro libre").oneOf(choice{"true", "yes,y,si,s,x,1,free,libre,verdadero"}, choice{"false", "no,n,0,falso"}),
		num("base_sat_flow_vphpl", "flujo de saturacion base,saturacion base", 500, 4000), num("sat_flow_vphpl", "flujo de saturacion,saturacion", 50, 6000))

	Signals = schema("signals", "semaforos,fases",
		nodeColumn, str("plan", "period,periodo"), str("phase", "fase").must(), str("movements", movementsAlias).as(movementsCell).must(),
		num("start_s", "inicio", 0, 600), num("green_s", "verde", 1, 600).must(), num("yellow_s", "amber,ambar,amarillo", 0, 30).must(),
		num("all_red_s", "todo rojo,rojo total,despeje", 0, 60), num("cycle_s", "ciclo", 10, 600), num("offset_s", "desfase", -600, 600),
		num("min_green_s", "verde minimo", 1, 300), num("walk_s", "paso peatonal,verde peatonal", 0, 300), num("ped_clear_s", "despeje peatonal", 0, 300),
		num("max_green_s", "verde maximo", 1, 600), num("passage_s", "tiempo de paso,extension", 0, 15))

	Volumes = schema("volumes", "volumenes",
		nodeColumn, approachColumn.must(), str("period", "periodo"),
		volumeColumn("left", "izquierda,izq,giro izquierda"), volumeColumn("through", "thru,recto,frente,de frente,directo"),
		volumeColumn("right", "derecha,der,giro derecha"), volumeColumn("u_turn", "u,giro en u,vuelta en u,retorno"),
		volumeColumn("rtor", "right on red,derecha en rojo"), num("phf", "fhp,fhmd,factor de hora punta,factor de hora pico", 0.25, 1),
		num("heavy_pct", "pesados", 0, 100), num("small_pct", "menores,vehiculos menores", 0, 100))

	SpotSpeeds = schema("spot_speeds", "velocidades,velocidades de punto",
		siteColumn, num("speed_kmh", "velocidad", 1, 250), num("distance_m", "distancia,base", 1, 5000), num("time_s", "tiempo", 0.05, 3600),
		num("vehicles", "vehiculos,frecuencia", 0, 1e6).as(wholeCell), num("headway_s", "intervalo,brecha", 0, 86_400))

	TravelTimes = schema("travel_times", "tiempos de viaje,tiempos de recorrido",
		str("segment", "tramo,segmento").must(), str("run", "recorrido,corrida"), num("travel_s", "travel time,tiempo de viaje,tiempo de recorrido,viaje", 0.5, 36_000),
		num("stopped_s", "tiempo detenido,detenido,demora", 0, 36_000), str("cause", "causa"), num("length_m", "longitud", 5, 200_000))

	StoppedDelay = schema("stopped_delay", "demoras,demora detenida",
		siteColumn, approachColumn, num("interval_s", "intervalo", 1, 300),
		num("stopped", "detenidos", 0, 1000).as(wholeCell), num("arrivals", "llegadas", 0, 1e5).as(wholeCell))

	Saturation = schema("saturation", "saturacion",
		siteColumn, str("movement", "movimiento,giro").as(turnsCell).must(), num("t4_s", "cuarto", 0, 600).must(),
		num("last_s", "ultimo,tiempo ultimo", 0.1, 600).must(), num("last_position", "ultima posicion,posicion", 5, 200).as(wholeCell).must())
)

// unit is the ways of writing a column's unit, with the factor of each to the metric one.
type unit struct {
	words  string
	factor float64
}

var unitsBySuffix = map[string][]unit{
	"_m":     {{"m,metros,metres,meters", 1}, {"ft,feet,pies", text.MetresPerFoot}, {"km", 1000}, {"cm", 0.01}, {"mi", 1000 * text.KmPerMile}},
	"_kmh":   {{"kmh,kph", 1}, {"mph,mih", text.KmPerMile}},
	"_s":     {{"s,sec,seg,segundos,seconds", 1}},
	"_pct":   {{"pct,percent,porcentaje", 1}},
	"_per_h": {{"perh,h,porh,porhora,perhour,hora", 1}},
	"_vph":   {{"vph,vehh", 1}},
	"_vphpl": {{"vphpl,vehhcarril,vehhln,vehh", 1}},
}

// units gives the column's name without its unit, and the units that it may be written in.
func (c *Column) units() (stem string, units []unit) {
	for suffix, list := range unitsBySuffix {
		if cut, ok := strings.CutSuffix(c.Name, suffix); ok {
			return cut, list
		}
	}
	return c.Name, []unit{{"vph,vehh", 1}}
}

// factorOf gives the factor to metric of a unit as it is typed in a cell, such as "(km/h)".
func (c *Column) factorOf(written string) (float64, bool) {
	_, units := c.units()
	word := squeeze(strings.ReplaceAll(written, "%", "pct"))
	for _, u := range units {
		if words.Of(u.words).Has(word) {
			return u.factor, true
		}
	}
	return 0, false
}

func schema(name, aliases string, columns ...Column) *Schema {
	s := &Schema{Name: name, aliases: aliases, Columns: columns}
	s.headers = sync.OnceValue(func() map[string]match {
		headers := map[string]match{}
		for i, c := range columns {
			stem, units := c.units()
			for _, alias := range append(words.Of(c.aliases), stem) {
				headers[squeeze(alias)] = match{i, 1, false}
				for _, u := range units {
					for _, word := range words.Of(u.words) {
						headers[squeeze(alias)+word] = match{i, u.factor, true}
					}
				}
			}
		}
		return headers
	})
	return s
}

// nearest is the column that has the name most like an unknown header, in either language. nearMiss
// tells that the two are only a slip of the keys apart.
func (s *Schema) nearest(header string) (column string, nearMiss bool) {
	const longest = 40
	typed, known := squeeze(header), slices.Sorted(maps.Keys(s.headers()))
	name := words.Nearest(typed, known)
	nearMiss = len(typed) <= longest && levenshtein.ComputeDistance(typed, name) <= min(2, len(typed)/3)
	if i := slices.IndexFunc(known, func(other string) bool { return strings.HasSuffix(other, typed) }); !nearMiss && i >= 0 {
		name = known[i]
	}
	return s.Columns[s.headers()[name].column].Name, nearMiss
}

var fillers = words.Of("de,del,la,el,en")

// squeeze reduces a header to its letters, so that "Ancho de carril (m)" is "anchocarrilm".
func squeeze(header string) string {
	folded := table.Fold(header)
	if bare := fillers.Without(folded); bare != "" {
		folded = bare
	}
	return strings.ReplaceAll(folded, " ", "")
}

// named reports whether a file or sheet has the table's name, in either language.
func (s *Schema) named(name string) bool {
	for _, alias := range append(words.Of(s.aliases), s.Name) {
		if squeeze(alias) == squeeze(name) {
			return true
		}
	}
	return false
}

func (s *Schema) columnNames() []string {
	names := make([]string, len(s.Columns))
	for i, c := range s.Columns {
		names[i] = c.Name
	}
	return names
}
