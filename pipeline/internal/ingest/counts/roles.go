package counts

import (
	"regexp"
	"slices"
	"strings"

	"corridor/pipeline/internal/ingest/words"
	"corridor/pipeline/internal/table"
)

// role is what a column tells about its row, other than a number of vehicles.
type role int

const (
	siteRole role = iota
	approachRole
	movementRole
	classRole
	yearRole
	monthRole
	halfRole // a.m. or p.m.
	dateRole
	startRole
	endRole
	minuteRole
	roles
	noRole role = -1
)

// roleWords lists each role's headers, the better first. A bar divides English from Spanish.
var roleWords = [roles]string{
	siteRole: "site,segment,node,intid,site id,intersection name,intersection,location name,location,station,study name,site code,site name,street,intersection id,station id,|," +
		"sitio,tramo,nodo,segmento,punto,punto de aforo,punto de conteo,estacion,interseccion,cruce,ubicacion,lugar,calle",
	approachRole: "approach,direction,direction of travel,travel direction,dir,heading,bound,leg,entry,|,acceso,aproximacion,sentido,direccion,ramal,entrada",
	movementRole: "movement,movement type,turn,turning movement,mvmt,lane,channel,|,movimiento,giro,mov,maniobra,tipo de movimiento,carril",
	classRole: "class,vehicle class,vehicle classification,classification,vehicle type,type,category,mode,|," +
		"clase,tipo de vehiculo,tipo vehiculo,clase de vehiculo,clasificacion,categoria,tipo,vehiculo",
	yearRole: "year,yr,|,ano", monthRole: "month,|,mes", halfRole: "am pm,ampm,|",
	dateRole: "date,count date,start date,survey date,day,|,fecha,fecha de aforo,fecha de conteo,fecha de inicio,dia y fecha,dia",
	startRole: "start,start time,time start,interval start,begin,begin time,time,dt bin,datetime,date time,timestamp,time bin,bin,interval,time interval," +
		"time period,period,hour,from,|,inicio,hora inicio,hora de inicio,hora inicial,h inicio,hora,fecha hora,fecha y hora,intervalo,periodo,horario,horas,hora de control,desde,de,tiempo",
	endRole:    "end,end time,time end,interval end,time ending,ending,period ending,to,|,fin,final,hora fin,hora de fin,hora final,h fin,termino,hora de termino,hasta,a",
	minuteRole: "minute,minutes,min,|,minuto,minutos",
}

var roleSets = func() (sets [roles]words.Set) {
	for r, list := range roleWords {
		sets[r] = words.Of(list)
	}
	return sets
}()

// header is a recognised heading of a key column.
type header struct {
	role    role
	rank    int
	spanish bool
}

func headerOf(cell string) header {
	folded := table.Fold(cell)
	if h, ok := headers[folded]; ok {
		return h
	}
	bare := timeUnits.Without(folded)
	if h, ok := headers[bare]; ok && h.role >= dateRole {
		return h
	}
	first, rest, _ := strings.Cut(bare, " ")
	switch spanish := !words.Of("time,hour,interval,period").Has(first); {
	case !timeOpeners.Has(first) || derivedWords.In(rest) || words.Total.In(rest) || words.Of("zone,zona").In(rest):
	case endWords.In(rest) && !startWords.In(rest):
		return header{endRole, len(roleSets[endRole]), spanish}
	default:
		return header{startRole, len(roleSets[startRole]), spanish}
	}
	return header{role: noRole}
}

var headers = func() map[string]header {
	all := map[string]header{}
	for r, set := range roleSets {
		for i, name := range set {
			all[name] = header{role(r), i, i > slices.Index(set, "|")}
		}
	}
	return all
}()

// namingOf is what a compass label means under a heading such as "direction" or "leg".
func namingOf(cell string) words.Naming {
	switch folded := table.Fold(cell); {
	case words.Of("direction,direction of travel,travel direction,dir,heading,bound,sentido,direccion").Has(folded):
		return words.ByHeading
	case words.Of("leg,entry,ramal,entrada").Has(folded):
		return words.ByLeg
	}
	return ""
}

var (
	timeUnits   = words.Of("hh,mm,ss,hhmm,dd,aaaa,yyyy,15,5,min,minutos,minutes,local")
	timeOpeners = words.Of("hora,intervalo,periodo,time,hour,interval,period")
	startWords  = words.Of("start,starting,begin,beginning,inicio,inicial")
	endWords    = words.Of("end,ending,ends,fin,final,termino")
	// countWords head a column of vehicles with no class of its own.
	countWords = words.Of("count,counts,volume,volumes,vehicles,vehicle,veh,number,of,all,traffic,value,flow,qty,quantity," +
		"conteo,aforo,cantidad,volumen,vehiculos,vehicular,numero,de,todos,valor,flujo,transito,mixtos,tipo,clase,class,type")
	// derivedWords head a column or row that is worked out from the counts.
	derivedWords = words.Of("acumulado,acumulada,acumulados,acum,cumulative,cum,running,rolling,hourly,horario,horaria,hora,hour,hr,peak,punta,pico,phf,fhp,fhmd," +
		"pct,percent,porcentaje,porc,promedio,average,avg,mean,media,max,maximo,ucp,pcu,pce,ade,equivalente,equivalentes,imd,imda,tpda,factor,vhmd,vhp,q15,q60")
	equivalentWords = words.Of("factor,factores,ucp,pcu,pce,ade,equivalencia,equivalente,equivalentes")
	// restatedWords make every column under them a restatement of the counts.
	restatedWords = words.Of("ucp,pcu,pce,ade,equivalente,equivalentes,pct,percent,porcentaje,porcentajes,acumulado,acumulados,cumulative")
	rateLabel     = regexp.MustCompile(`^((volumen|vol|flujo|volume|flow|vehiculos|vehicles) )?(horario|por hora|per hour|veh hr?|veh hora|vph)( veh h| vph)?$|^hourly (volume|count|flow)$`)
	// unitLabel stands under a column's name, and adds nothing to it.
	unitLabel = regexp.MustCompile(`(?i)^[(\[]?(veh\.?|und\.?|km/h|mph|hh:mm(:ss)?|dd/mm/(aa|yy){1,2})[)\]]?$`)
	// sideLabel heads the vehicles of one lane, direction or movement that has no compass name.
	sideLabel = regexp.MustCompile(`^(entrada|salida|ingreso|entry|exit|in|out|inbound|outbound|ida|vuelta|regreso|subida|bajada|` +
		`(carril|lane|sentido|direction|dir|mov|movimiento|movement|acceso|approach) (\d{1,2}|[a-d]))$`)
	// otherWords head a column that is no count.
	otherWords = words.Of("id,number,no,n,nro,num,numero,item,row,fila,index,code,codigo,latitude,longitude,lat,lon,lng,latitud,longitud,x,y,easting,northing," +
		"speed,velocidad,occupancy,ocupacion,lane,carril,year,ano,month,mes,week,semana,weekday,notes,note,comments,comment,remarks," +
		"notas,nota,observaciones,observacion,obs,comentarios,weather,clima,temperature,temperatura,aforador,observer,unnamed")
	// unknownCells stand for a count that was not taken; a dash stands for none.
	unknownCells = words.Of("*,?,na,n/a,n.a.,nd,n/d,n.d.,s/d,sd,null,nan,none,#n/a,#n/d,x")
	zeroCells    = words.Of("-,–,—")
)
