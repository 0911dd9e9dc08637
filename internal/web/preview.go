package web

import (
	"errors"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"

	"monthend/db"
	"monthend/internal/ingest"
	"monthend/internal/production"
)

// unpacked is an upload as files in a temporary folder.
type unpacked struct {
	db.Upload
	request ingest.Request
	folder  string
}

// plain takes the temporary folder out of a message.
func (u *unpacked) plain(text string) string {
	return strings.ReplaceAll(text, u.folder+string(filepath.Separator), "")
}

// withUpload unpacks the upload that the path names for the length of work. Only its sender finds it.
func (v *visit) withUpload(work func(*unpacked) (http.Handler, error)) (answer http.Handler, err error) {
	var u unpacked
	u.Upload, err = v.Service.Store.Upload(v.ctx, v.request.PathValue("upload"), v.user.Name)
	if errors.Is(err, db.ErrNotFound) {
		return nil, &problem{http.StatusNotFound, "That upload is gone", "It has been loaded or discarded, or it is someone else's."}
	} else if err != nil {
		return nil, err
	}
	if u.folder, err = os.MkdirTemp("", "monthend-upload-"); err != nil {
		return nil, err
	}
	defer func() {
		if err := os.RemoveAll(u.folder); err != nil {
			v.Log.Warn("cannot remove an upload's temporary folder", "error", err)
		}
	}()
	if u.request, err = requestOf(u.Upload, v.Service.Config.Loading); err != nil {
		return nil, err
	}
	for _, f := range u.Files {
		path := filepath.Join(u.folder, f.Name)
		if err := os.WriteFile(path, f.Content, 0o600); err != nil {
			return nil, err
		}
		u.request.Paths = append(u.request.Paths, path)
	}
	return work(&u)
}

type previewPage struct {
	notice
	Upload   db.Upload
	Preview  production.Preview
	Total    db.Counts
	Report   string // as `load --dry-run` prints it
	Problems *ingest.Refusal
	Sound    bool // it can be loaded
}

func (v *visit) preview() (http.Handler, error) {
	return v.withUpload(func(u *unpacked) (http.Handler, error) { return v.showPreview(u, nil) })
}

// showPreview shows what an upload would change. refused, if not nil, is why it was not loaded just now.
func (v *visit) showPreview(u *unpacked, refused error) (http.Handler, error) {
	const shownCorrections = 100
	page := previewPage{Upload: u.Upload}
	preview, err := v.service().Preview(v.ctx, u.request, shownCorrections)
	if page.Sound = err == nil; errors.As(err, &page.Problems) {
		for i := range page.Problems.Problems {
			p := &page.Problems.Problems[i]
			p.File, p.Cause = u.plain(p.File), u.plain(p.Cause)
		}
		refused = fmt.Errorf("nothing can be loaded, because of %s", plural(len(page.Problems.Problems)+page.Problems.More, "problem"))
	} else if err != nil {
		refused = err
	}
	for i := range preview.Files {
		preview.Files[i].Path = u.plain(preview.Files[i].Path)
	}
	var report strings.Builder
	if err := preview.Print(&report); err != nil {
		return nil, err
	}
	page.Preview, page.Total, page.Report = preview, preview.Total(), u.plain(report.String())
	v.warnOf(u, preview.Outcome)
	status, notice := v.outcome(refused)
	page.notice, page.Refusal = notice, capitalised(u.plain(notice.Refusal))
	return v.show(status, "Preview of an upload", "preview", page)
}

func (v *visit) warnOf(u *unpacked, outcome ingest.Outcome) {
	for _, warning := range outcome.Warnings {
		v.warnings = append(v.warnings, u.plain(warning))
	}
}

// inputsMoved refuses an action if a batch has come since the page that offered it was made.
func (v *visit) inputsMoved() error {
	last, err := v.Service.Store.LastBatch(v.ctx)
	if err == nil && fmt.Sprint(last) != v.field("after") {
		err = &problem{http.StatusConflict, "The inputs have changed", "Other data has been loaded since you opened this page, so nothing was done. Look again."}
	}
	return err
}

func (v *visit) loadUpload() (http.Handler, error) {
	return v.withUpload(func(u *unpacked) (http.Handler, error) {
		if err := v.inputsMoved(); err != nil {
			return v.showPreview(u, err)
		}
		loaded, err := v.service().Load(v.ctx, u.request)
		if err != nil || loaded.Batch == 0 {
			return v.showPreview(u, err)
		}
		v.warnOf(u, loaded.Outcome)
		if err := v.removeUpload(); err != nil { // the batch is stored, so this must not look like a failed load
			v.Log.Warn("cannot remove a loaded upload", "error", err)
		}
		done := notice{Done: fmt.Sprintf("The upload is stored as batch %d.", loaded.Batch), Warnings: v.warnings}
		return v.showBatch(loaded.Batch, batchPage{notice: done, Affected: loaded.Affected})
	})
}

func (v *visit) removeUpload() error {
	return v.Service.Store.Write(v.ctx, func(tx *db.Tx) error { return tx.RemoveUpload(v.ctx, v.request.PathValue("upload"), v.user.Name) })
}

func (v *visit) discardUpload() (http.Handler, error) {
	if err := v.removeUpload(); err != nil {
		return nil, err
	}
	return seeOther("/uploads")
}
