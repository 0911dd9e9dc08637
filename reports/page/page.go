// Package page writes a document as one self-contained HTML page. Its tables and SVG charts are styled
// by class alone, so they also work under a strict content security policy.
package page

import (
	"crypto/sha256"
	"encoding/base64"
	"html/template"
	"io"
	"slices"

	"monthend/reports/document"
	"monthend/templates"
)

// Templates returns a new set that defines "table", "headline" and "chart", each of which takes its document type.
func Templates() (*template.Template, error) {
	return template.New("").Funcs(template.FuncMap{
		"visible": document.Visible,
		"grid":    gridOf,
		"drawing": draw,
	}).ParseFS(templates.Files, "figures.html")
}

// Write writes the page.
func Write(w io.Writer, doc *document.Document) error { return write(w, doc, false) }

// WriteNotice writes a page with only a restated document's notice.
func WriteNotice(w io.Writer, doc *document.Document) error { return write(w, doc, true) }

func write(w io.Writer, doc *document.Document, noticeOnly bool) error {
	set, err := Templates()
	if err != nil {
		return err
	}
	if set, err = set.ParseFS(templates.Files, "publication.html"); err != nil {
		return err
	}
	css, err := templates.Files.ReadFile("publication.css")
	if err != nil {
		return err
	}
	shown := *doc
	shown.Reports = slices.DeleteFunc(slices.Clone(doc.Reports), isBlank)
	shown.Profiles = slices.DeleteFunc(slices.Clone(doc.Profiles), isBlank)
	hash := sha256.Sum256(css)
	return set.ExecuteTemplate(w, "publication.html", struct {
		*document.Document
		CSS        template.CSS
		CSSHash    string
		NoticeOnly bool
	}{&shown, template.CSS(css), base64.StdEncoding.EncodeToString(hash[:]), noticeOnly})
}

func isBlank(s document.Section) bool { return len(s.Views) == 0 && len(s.Charts) == 0 }
