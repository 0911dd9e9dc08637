package web

import (
	"bytes"
	"cmp"
	"fmt"
	"mime"
	"net/http"
	"path"
	"strings"

	"monthend/db"
)

var mediaTypes = map[string]string{
	".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
	".html": htmlType,
	".csv":  "text/csv; charset=utf-8",
	".zip":  "application/zip",
}

func (v *visit) downloadFile() (http.Handler, error) {
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	e, err := v.edition(reader)
	if err != nil {
		return nil, err
	}
	file, err := reader.File(v.ctx, e, v.request.PathValue("file"))
	if err != nil {
		return nil, err
	}
	if e.Successor != nil {
		prefix, _, _ := strings.Cut(v.request.URL.Path, "/publications/")
		v.header.Set("Link", fmt.Sprintf(`<%s/publications/%s>; rel="successor-version"`, prefix, e.Successor.Path()))
	}
	return v.download(fmt.Sprint("publication ", e.ID), file.Name, file.Content)
}

// downloadTable sends one index's table, whole and rounded as it is published.
func (v *visit) downloadTable() (http.Handler, error) {
	reader, err := v.reader()
	if err != nil {
		return nil, err
	}
	p, _, err := v.place(v.ctx, reader)
	if err != nil {
		return nil, err
	}
	t, err := reader.Table(v.ctx, p, v.request.PathValue("table"))
	if err != nil {
		return nil, err
	}
	var body bytes.Buffer
	if err := t.WritePublishedCSV(&body); err != nil {
		return nil, err
	}
	return v.download(fmt.Sprint("publication ", p.Publication), fmt.Sprintf("%s_%s_%s_%s.csv", p.Index, p.Date, p.Edition.Label(), t.Name), body.Bytes())
}

// download sends a file once that is in the audit log. A client that already has it, or asks only for the
// headers, gets no bytes and leaves no entry.
func (v *visit) download(subject, name string, body []byte) (http.Handler, error) {
	hash := db.Hash(body)
	tag, kind := `"`+hash+`"`, cmp.Or(mediaTypes[path.Ext(name)], "application/octet-stream")
	if strings.Contains(v.request.Header.Get("If-None-Match"), tag) {
		v.header.Set("ETag", tag)
		return http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { w.WriteHeader(http.StatusNotModified) }), nil
	}
	if err := v.auditDownload(subject, name, hash); err != nil {
		return nil, err
	}
	v.header.Set("ETag", tag)
	disposition := "attachment"
	if kind == htmlType {
		_, style, _ := bytes.Cut(body, []byte("<style>"))
		style, _, _ = bytes.Cut(style, []byte("</style>"))
		disposition = "inline"
		v.header.Set("Content-Security-Policy", policyFor(style)+"; form-action 'none'")
	}
	v.nameFile(disposition, name)
	return content{http.StatusOK, kind, body}, nil
}

func (v *visit) nameFile(disposition, name string) {
	v.header.Set("Content-Disposition", mime.FormatMediaType(disposition, map[string]string{"filename": name}))
}

func (v *visit) auditDownload(subject, name, hash string) error {
	if v.request.Method == http.MethodHead {
		return nil
	}
	return v.Service.Store.Write(v.ctx, func(tx *db.Tx) error {
		_, err := tx.Audit(v.ctx, db.AuditEntry{
			Stamp: v.service().Stamp(), Action: db.ActionDownload, Subject: subject,
			Detail: fmt.Sprintf("%s to %s, SHA-256 %s", name, v.client.address, hash),
		})
		return err
	})
}
