// Package templates holds the files that are compiled into the program: the page
// templates, their style and script, the es and en texts, and the starter study.
package templates

import "embed"

// Files is the embedded tree. The echarts folder holds the chart library only
// when `make echarts` ran before the build.
//
//go:embed text echarts studies *.html *.css *.js
var Files embed.FS
