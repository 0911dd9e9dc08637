// Package templates holds the HTML and CSS that are built into the program.
package templates

import "embed"

// Files are the templates and style sheets, by file name.
//
//go:embed *.html *.css
var Files embed.FS
