package counts

import (
	"fmt"
	"strings"
	"testing"

	"corridor/pipeline/internal/study"
	"corridor/pipeline/internal/table"
)

const (
	hourOf44 = "f undated 07:00-08:00 44"
	dial12   = "12:00 1:00 2:00 3:00 4:00 5:00 6:00 7:00 8:00 9:00 10:00 11:00"
)

var layouts = []struct {
	name, file string
	want       outcome
}{
	{"wide by class", "Hora,Autos,Camión,Peatones\n" + rows(seven, "10,1,7"), outcome{hourOf44, "autos=40 camion=4", ""}},
	{"wide by movement", "DATE,TIME,INTID,NBL,NBT,EBR\n11/16/2025,=\"0000\",1,4,2,*,\n11/16/2025,=\"0015\",1,1,3,*,\n",
		outcome{"1 2025-11-16 00:00-00:30 10", "NBL=5 NBT=5", ""}},
	{"leg, class and turn in one name", "id,start_time,end_time,n_appr_cars_r,n_appr_cars_t,e_appr_bus_l,n_appr_peds\n7,2024-06-19T15:00:00,2024-06-19T15:15:00,1,2,3,9\n",
		outcome{"f 2024-06-19 15:00-15:15 6", "SBR/cars=1 SBT/cars=2 WBL/bus=3", ""}},
	{"long, with zero rows left out", "site,dt_bin,Direction,Movement Type,Vehicle Classification,Number of Vehicles\nA,2020-02-03 00:00:00,NB,THRU,Car,4\nA,2020-02-03 00:00:00,WB,LT,Bus,2\nA,2020-02-03 00:15:00,NB,THRU,Car,5\n",
		outcome{"A 2020-02-03 00:00-00:30 11", "NBT/car=9 WBL/bus=2", ""}},
	{"a block per class, each with the pedestrians' columns",
		"Lights\nDirection,Southbound,,\nStart Time,Right,Thru,Peds CW\n" + rows(seven, "1,9,0") + "Single-Unit Trucks\nDirection,Southbound,,\nStart Time,Right,Thru,Peds CW\n" + rows(seven, "0,1,0"),
		outcome{hourOf44, "SBR/lights=4 SBT/lights=36 SBR/single_unit_trucks=0 SBT/single_unit_trucks=4", ""}},
	{"aforo with two header rows", fixture("aforo-two-header-rows"), outcome{Days: "E-1 2022-04-25 06:00-09:00 180"}},
	{"aforo with a block per direction and one for both", fixture("aforo-block-per-direction"), outcome{Days: "E-1 2022-04-25 00:00-24:00 168"}},
	{"aforo of classes by turns", fixture("aforo-class-by-turn"),
		outcome{"Av. Sol con Jr. Luna 2022-04-04 07:00-08:00 52", "L/autos=4 T/autos=40 R/autos=4 L/buses=0 T/buses=4 R/buses=0", ""}},
	{"approach totals and footers", fixture("turning-with-footers"),
		outcome{"Main St & 1st Ave 2022-04-19 07:00-17:00 328", "SBR=8 SBT=80 SBL=16 SBU=0 WBR=8 WBT=200 WBL=16 WBU=0", ""}},
	{"a table of the peak hour", fixture("turning-with-peak-table"), outcome{Days: "f 2022-04-19 07:00-08:00 144", Problems: "counts.duplicate:19"}},
	{"open data with sums of classes", fixture("open-data"), outcome{Days: "f 2004-05-21 07:00-12:00 250"}},
	{"compass codes over a row of lanes", fixture("compass-codes"), outcome{Days: "f 2022-04-19 07:00-08:00 48"}},
	{"axles are not east", "Hora,Bus,,Camión,\n,2 E,3 E,2 E,3 E\n7:00-8:00,1,2,3,4\n", outcome{"f undated 07:00-08:00 10", "bus_2e=1 bus_3e=2 camion_2e=3 camion_3e=4", ""}},
	{"fewer and more axles", "Time,<6 Axl Multi,>6 Axl Multi\n" + rows(seven, "10,1"), outcome{hourOf44, "under_6_axl_multi=40 over_6_axl_multi=4", ""}},
	{"compass words in street names", ",West Ave Southbound,,North St (From East),\nTime,L,T,L,T\n" + rows(seven, "1,2,3,5"), outcome{hourOf44, "SBL=4 SBT=8 WBL=12 WBT=20", ""}},
	{"labels over the middle column", "Time,,Northbound,,,Southbound,\n,Left,Thru,Right,Left,Thru,Right\n7:00-8:00,1,2,3,4,5,6\n",
		outcome{"f undated 07:00-08:00 21", "NBL=1 NBT=2 NBR=3 SBL=4 SBT=5 SBR=6", ""}},
	{"legs and Spanish letters", "Hora,Acceso Norte,,\n,I,R,D\n" + rows(seven, "1,8,2"), outcome{hourOf44, "SBL=4 SBT=32 SBR=8", ""}},
	{"right on red", "Time,NB,,\n,Thru,Right,Right on Red\n" + rows(seven, "6,3,2"), outcome{hourOf44, "NBT=24 NBR=20", ""}},
	{"a row per lane", "time,lane,volume,speed\n" + rows(seven, "1,10,41") + rows(seven, "2,1,52"), outcome{Days: hourOf44}},
	{"speed bins", "Time,1-15,16-20,Total,85th\n" + rows(seven, "10,1,11,18"), outcome{Days: hourOf44}},
	{"numbered classes", "Time,Class 2,Class 5\n" + rows(seven, "10,1"), outcome{hourOf44, "class_2=40 class_5=4", "counts.unknown-class:1"}},
	{"a column per day", "Hora,25/04/2022,26/04/2022,Promedio\n7:00,10,20,15\n8:00,11,21,16\n", outcome{Days: "f 2022-04-25 07:00-09:00 21; f 2022-04-26 07:00-09:00 41"}},
	{"a block per day", "Lunes 25/04/2022\nHora,Autos\n7:00,1\n8:00,2\nTotal,3\nMartes 26/04/2022\nHora,Autos\n7:00,4\n8:00,5\n",
		outcome{Days: "f 2022-04-25 07:00-09:00 3; f 2022-04-26 07:00-09:00 9"}},
	{"year, month and day", "year,month,day,hour,cars\n2022,4,5,6,1\n2022,4,5,7,2\n", outcome{Days: "f 2022-04-05 06:00-08:00 3"}},
	{"hour merged over its minutes", "Hora,Minutos,Autos\n7,00-15,11\n,15-30,11\n,30-45,11\n,45-60,11\n", outcome{Days: hourOf44}},
	{"origin and destination", "Hora,N-S,N-E,N-O,S-N\n" + rows(seven, "5,1,2,3"), outcome{hourOf44, "SBT=20 SBL=4 SBR=8 NBT=12", ""}},
	{"Mexican compass words", "Hora,Nte-Sur,Ote-Pte,Pte-Ote\n" + rows(seven, "5,2,4"), outcome{hourOf44, "SB=20 WB=8 EB=16", ""}},
	{"Mexican class codes", "Hora,A,B,C2,T3-S2\n" + rows(seven, "7,2,1,1"), outcome{hourOf44, "auto=28 autobus=8 c2=4 t3_s2=4", ""}},
	{"class letters under turns", "Hora,Izquierda,,,Frente,,\n,A,B,C,A,B,C\n" + rows(seven, "1,0,0,7,2,1"),
		outcome{hourOf44, "L/auto=4 L/autobus=0 L/camion=0 T/auto=28 T/autobus=8 T/camion=4", ""}},
	{"letters that may be legs", "Hora,A,B,C\n" + rows(seven, "6,4,1"), outcome{hourOf44, "a=24 b=16 c=4", "counts.unknown-class:1"}},
	{"in and out", "Hora,Entrada,Salida\n" + rows(seven, "6,5"), outcome{hourOf44, "ENTRADA=24 SALIDA=20", ""}},
	{"a column per lane", "Hora,Carril 1,Carril 2\n" + rows(seven, "6,5"), outcome{hourOf44, "CARRIL 1=24 CARRIL 2=20", ""}},
	{"a date typed over four cells", "UBICACIÓN,km 4,DIA Y FECHA,LUNES,25,4,2022\nHORA,AUTO,BUS\n" + rows(seven, "10,1"), outcome{Days: "km 4 2022-04-25 07:00-08:00 44"}},
	{"a row of units", "Estación,Hora,Autos,Velocidad,Q15\n-,(hh:mm),(veh),km/h,-\nE1,7:00-8:00,44,38,12\n", outcome{"E1 undated 07:00-08:00 44", "autos=44", ""}},
	{"a row of factors", "Hora,Autos,Mototaxi\nFactor UCP,1,0.75\n" + rows(seven, "10,1"), outcome{hourOf44, "autos=40 mototaxi=4", ""}},
	{"an unknown column among movements", "Time,NB,SB,Ramp\n7:00,20,2,5\n7:20,10,1,9\n7:40,10,1,4\n", outcome{Days: hourOf44, Problems: "counts.unread-column:1"}},

	{"car equivalents and shares beside the counts", "Hora,Vehículos,,UCP,,Composición (%),\n,Autos,Bus,Autos,Bus,Autos,Bus\n" + rows(seven, "10,1,10,3,91,9"), outcome{hourOf44, "autos=40 bus=4", ""}},
	{"rates beside the counts", "Hora,Autos,Buses,Flujo (veh/h),VHMD\n" + rows(seven, "10,1,44,44"), outcome{Days: hourOf44}},
	{"hourly volumes by the hour", "Hora,Volumen horario\n7:00,44\n8:00,6\n", outcome{Days: "f undated 07:00-09:00 50"}},
	{"hourly rates by the quarter", "Hora,Flujo (veh/h)\n" + rows(seven, "44"), outcome{Problems: "refused counts.no-values:1"}},
	{"other words for a total", "Hora,Autos\n7:00,11\n7:15,11\nPARCIAL:,22\n7:30,11\n7:45,11\nΣ,44\n", outcome{Days: hourOf44}},
	{"only running totals", "Hora,Autos acumulado\n7:00,10\n7:15,20\n7:30,30\n", outcome{Problems: "refused counts.no-values:1"}},
	{"running and hourly totals", "Hora;Autos;Buses;Total;Acumulado;Total hora\n7:00-7:30;20;2;22;22;\n7:30-8:00;20;2;22;44;44\n", outcome{Days: hourOf44}},
	{"hourly subtotals", "Hora,Autos\n7:00-7:30,1\n7:30-8:00,2\n7:00-8:00,3\n8:00-8:30,4\n8:30-9:00,5\nTotal 8:00-9:00,9\nTOTAL,12\n", outcome{Days: "f undated 07:00-09:00 12"}},
	{"sums by kind", "Hora,Autos,Camionetas,Livianos,Buses,Camiones,Total pesados\n" + rows(seven, "7,2,9,1,1,2"), outcome{hourOf44, "autos=28 camionetas=8 buses=4 camiones=4", ""}},
	{"both directions", "time,NB,SB,Both directions\n" + rows(seven, "10,1,11"), outcome{Days: hourOf44}},
	{"trucks among all vehicles", "Time,Volume,Trucks\n" + rows(seven, "11,1"), outcome{hourOf44, "light=40 trucks=4", ""}},
	{"wrong total column", "Hora,Autos,Buses,Total\n7:00,20,2,22\n7:30,20,2,31\n", outcome{Days: hourOf44, Problems: "counts.total:3"}},
	{"wrong total row", "Hora,Autos\n" + rows(seven, "11") + "Total,45\n", outcome{Days: hourOf44, Problems: "counts.total:6"}},
	{"wrong subtotal", "Hora,Autos\n7:00-7:30,22\n7:30-8:00,22\n7:00-8:00,50\n", outcome{Days: hourOf44, Problems: "counts.total:4"}},
	{"duplicate", "Hora,Autos\n" + rows(seven+" 7:45", "11"), outcome{Days: hourOf44, Problems: "counts.duplicate:6"}},
	{"conflict", "Hora,Autos\n" + rows(seven, "11") + "7:45,3\n", outcome{Days: hourOf44, Problems: "counts.conflict:6"}},
	{"overlap", "Hora,Autos\n7:00-7:30,22\n7:30-8:00,22\n7:20-8:05,9\n", outcome{Days: hourOf44, Problems: "counts.overlap:4"}},
	{"thousands", "Hora;Autos\n7:00-8:00;1.234\n", outcome{Days: "f undated 07:00-08:00 1234"}},
	{"fractions", "Hora,Autos\n7:00-8:00,12.5\n", outcome{Days: "f undated 07:00-08:00 12.5", Problems: "counts.fraction:2"}},
	{"a counter that is never reset", "time,count\n" + counter(16), outcome{Days: "f undated 00:00-16:00 13600", Problems: "counts.running:2"}},

	{"a.m. and p.m.", "Time,Cars\n11:45 AM,1\n12:00 PM,2\n12:15 p. m.,3\n", outcome{Days: "f undated 11:45-12:30 6"}},
	{"midday", "Hora,Autos\n11:45 a.m. - 12:00 m.,1\n12:00 m. - 12:15 p.m.,2\n", outcome{Days: "f undated 11:45-12:15 3"}},
	{"intervals that start a minute late", "Hora,Autos\n7:01-7:30,22\n7:31-8:00,22\n", outcome{Days: hourOf44}},
	{"bare 12-hour clock", "Hora,Autos\n" + rows("10:00 11:00 12:00 1:00 2:00", "1"), outcome{Days: "f undated 10:00-15:00 5"}},
	{"bare 12-hour clock from midnight", "Time,Cars\n" + rows(dial12+" "+dial12, "1"), outcome{Days: "f undated 00:00-24:00 24"}},
	{"p.m. said once", "Time,Cars\n11:00 AM,1\n12:00 PM,1\n1:00,1\n2:00,1\n", outcome{Days: "f undated 11:00-15:00 4"}},
	{"p.m. in its own column", "Time,AM/PM,Cars\n4:00,PM,1\n4:15,PM,2\n", outcome{Days: "f undated 16:00-16:30 3"}},
	{"times that end their interval", "Time (end of interval),Cars\n" + rows("7:15 7:30 7:45 8:00", "11"), outcome{Days: hourOf44}},
	{"times that run to 24:00", "Time,Cars\n" + rows("22:00 23:00 24:00", "1"), outcome{Days: "f undated 21:00-24:00 3"}},
	{"past midnight", "Fecha: 25/04/2022\nHora,Autos\n" + rows("23:00 23:30 0:00", "1"), outcome{Days: "f 2022-04-25 23:00-24:00 2; f 2022-04-26 00:00-00:30 1"}},
	{"a date that the next one settles", "date,cars\n03/04/2022,1\n04/04/2022,2\n", outcome{Days: "f 2022-04-03 00:00-24:00 1; f 2022-04-04 00:00-24:00 2"}},

	{"ambiguous date", "date,time,cars\n03/04/2022,7:00,1\n", outcome{Problems: "refused cell.date-order:2"}},
	{"every slip", "Hora,Autos,Buses\n7:00,10,1\n7:15,1O,1\n7;30,10,1\n7:45,-4,1\n8:00,1,1,1\n", outcome{Problems: "refused cell.count:3 cell.time:4 cell.range:5 row.extra:6"}},
	{"backwards", "start,end,cars\n14:00,14:15,1\n14:30,14:15,1\n", outcome{Problems: "refused counts.backwards:3"}},
	{"two places with nothing to tell them apart", "Hora,Autos\n" + rows(seven, "1") + "Hora,Autos\n" + rows(seven, "2"), outcome{Problems: "refused counts.conflict:7"}},
	{"side by side", "Time,NB,Time,NB\n7:00,1,19:00,2\n", outcome{Problems: "refused counts.side-by-side:1"}},
	{"morning and afternoon columns", ",NB,,SB,\nTime,AM,PM,AM,PM\n7:00,1,2,3,4\n", outcome{Problems: "refused counts.time-columns:2"}},
	{"times across", "Vehículo,7:00,7:15,7:30,7:45\nAuto,1,2,3,4\n", outcome{Problems: "refused counts.time-columns:1"}},
	{"weekday columns", "Hora,Lunes,Martes\n7:00,1,2\n", outcome{Problems: "refused counts.weekday-columns:1"}},
	{"no counts", "name,colour\nAna,red\n", outcome{Problems: "refused counts.no-layout:1"}},
}

func counter(hours int) string {
	var b strings.Builder
	for h := range hours {
		fmt.Fprintf(&b, "%d:00,%d\n", h, 100*(h+1))
	}
	return b.String()
}

func TestLayouts(t *testing.T) {
	for _, c := range layouts {
		t.Run(c.name, func(t *testing.T) {
			all, found := readBytes([]byte(c.file), table.Options{}, Options{})
			check(t, summarise(t, all, found), c.want)
		})
	}
}

func FuzzCounts(f *testing.F) {
	for _, c := range layouts {
		f.Add([]byte(c.file))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		all, found := readBytes(data, table.Options{}, Options{})
		if summarise(t, all, found); found.Failed() {
			return
		}
		for _, site := range all.Sites {
			for i, iv := range site.Intervals {
				if iv.Start < 0 || iv.Start >= study.Midnight || iv.End <= iv.Start || len(iv.Vehicles) != len(site.Streams) || iv.Total() < 0 {
					t.Fatalf("impossible interval %+v", iv)
				}
				if above := site.Intervals[max(0, i-1)]; i > 0 && (iv.Day < above.Day || iv.Day == above.Day && iv.Start < above.End) {
					t.Fatalf("%+v is not after %+v", iv, above)
				}
			}
		}
	})
}
