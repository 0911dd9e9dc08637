package web

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"html/template"
	"net/http"
	"slices"
	"strings"

	"monthend/internal/access"
	"monthend/reports/page"
	"monthend/templates"
)

// design is the templates and the style sheet. The pages have no script, and load nothing.
type design struct {
	set    *template.Template
	style  template.CSS
	policy string
}

func loadDesign() (*design, error) {
	set, err := page.Templates()
	if err != nil {
		return nil, err
	}
	if set, err = set.Funcs(wording).ParseFS(templates.Files, "portal_*.html"); err != nil {
		return nil, err
	}
	var style []byte
	for _, name := range []string{"publication.css", "portal.css"} {
		sheet, err := templates.Files.ReadFile(name)
		if err != nil {
			return nil, err
		}
		style = append(style, sheet...)
	}
	return &design{set, template.CSS(style), policyFor(style) + "; img-src data:; form-action 'self'"}, nil
}

// policyFor returns a content security policy that allows one inline style sheet, and nothing else.
func policyFor(style []byte) string {
	hash := sha256.Sum256(style)
	return fmt.Sprintf("default-src 'none'; style-src 'sha256-%s'; base-uri 'none'; frame-ancestors 'none'",
		base64.StdEncoding.EncodeToString(hash[:]))
}

func (d *design) fragment(name string, data any) (template.HTML, error) {
	var text strings.Builder
	err := d.set.ExecuteTemplate(&text, name, data)
	return template.HTML(text.String()), err
}

// link is an entry of a menu or a row of tabs.
type link struct {
	Text, Address string
	Current       bool
}

// section is an entry of the main menu.
type section struct {
	text     string
	role     access.Role
	prefixes []string // of its pages' paths; the first is its own address
}

var sections = []section{
	{"Returns", access.Subscriber, []string{"/", "/indices"}},
	{"Publications", access.Subscriber, []string{"/publications", "/compare"}},
	{"Restatements", access.Subscriber, []string{"/restatements"}},
	{"Audit", access.Auditor, []string{"/audit", "/batches"}},
	{"Month-end", access.Operator, []string{"/operations"}},
	{"Upload", access.Operator, []string{"/uploads"}},
	{"Deliveries", access.Auditor, []string{"/deliveries"}},
}

// framed puts a view inside the header and footer.
func (v *visit) framed(status int, inside view) (http.Handler, error) {
	frame := struct {
		view
		Site  string
		Style template.CSS
		User  access.User
		Menu  []link
	}{view: inside, Site: v.Service.Config.Portal.Title, Style: v.design.style, User: v.user}
	first, _, _ := strings.Cut(strings.TrimPrefix(v.request.URL.Path, "/"), "/")
	for _, s := range sections {
		if v.is(s.role) {
			frame.Menu = append(frame.Menu, link{s.text, s.prefixes[0], slices.Contains(s.prefixes, "/"+first)})
		}
	}
	const frameSize = 4096 // bytes, at most
	body := bytes.NewBuffer(make([]byte, 0, len(inside.Body)+len(frame.Style)+frameSize))
	err := v.design.set.ExecuteTemplate(body, "frame", frame)
	return content{status, htmlType, body.Bytes()}, err
}
