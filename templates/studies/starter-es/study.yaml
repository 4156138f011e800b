# Estudio inicial, con cifras inventadas. Reemplácelas por las suyas y ejecute: corridor study CARPETA
#
#   nodes.csv     las intersecciones: signal (semáforo), stop (pare), yield (ceda el paso) o none (sin control)
#   segments.csv  la calle entre dos nodos, una fila por sentido
#   lanes.csv     los carriles de cada acceso, desde la izquierda: L izquierda, T recto, R derecha
#   signals.csv   una fila por fase
#   volumes.csv   volúmenes por giro de la hora de diseño, para los nodos sin aforo direccional
#   counts.csv    los aforos; varios archivos, CSV o XLSX, pueden ir en una carpeta llamada aforos
#   notes.md      su propio texto para el informe
#
# Cada acceso se nombra por el rumbo de su tránsito: EB va hacia el este, WB al oeste, NB al norte y SB al sur.
# También puede escribir los encabezados y valores en español. Borre las tablas que no necesite.

title: Avenida Principal
place: Su ciudad
# client: La municipalidad
# analyst: Su empresa
# date: 2026-03-31
# logo: logo.png

language: es     # es o en
units: metric    # metric o us; solo cambia cómo se muestran los resultados
method: hcm2010  # hcm2010, hcm7, hcm1994 o hcm1985

# Los lapsos donde se busca una hora punta. Sin esto, todo el día.
# periods: {am: "06:00-10:00", pm: "16:00-20:00"}

# Las clases usuales se reconocen solas. Liste una clase para darle nombre o su equivalencia en autos.
classes:
  moto: {name: Moto lineal, kind: small, pce: 0.5}

scenarios:
  - id: optimizado
    name: Semáforos optimizados y coordinados
    retime: true
  - id: futuro
    name: Dentro de diez años
    growth: {pct_per_year: 2, years: 10}
