package web

import (
	"crypto/rand"
	"errors"
	"io"
	"mime/multipart"
	"net/http"
	"net/url"
	"path/filepath"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"monthend/db"
	"monthend/internal/config"
	"monthend/internal/ingest"
	"monthend/internal/ingest/sheet"
	"monthend/internal/ingest/spell"
)

// uploadLife is how long an upload that nobody loads or discards is kept, at least.
const uploadLife = 24 * time.Hour

type uploadForm struct {
	notice
	Reason  string
	Options []readingOption
	Chosen  url.Values
	Limit   int64
	Batches []db.Batch // the last few
}

func (v *visit) uploadForm() (http.Handler, error) { return v.showUploadForm(nil) }

func (v *visit) showUploadForm(cause error) (http.Handler, error) {
	const shownBatches = 10
	last, err := v.Service.Store.LastBatch(v.ctx)
	if err != nil {
		return nil, err
	}
	form := uploadForm{Reason: v.field("reason"), Chosen: v.request.PostForm, Limit: v.Service.Config.Portal.MaxUpload}
	if form.Options, err = readingOptions(v.Service.Config.Loading); err != nil {
		return nil, err
	}
	if form.Batches, err = v.Service.Store.Batches(v.ctx, last-shownBatches, last); err != nil {
		return nil, err
	}
	slices.Reverse(form.Batches)
	status, notice := v.outcome(cause)
	form.notice = notice
	return v.show(status, "Upload", "upload", form)
}

func (v *visit) upload() (http.Handler, error) {
	upload := db.Upload{ID: rand.Text(), Stamp: v.service().Stamp(), Reason: v.field("reason"), Options: v.request.PostForm.Encode()}
	if _, err := requestOf(upload, v.Service.Config.Loading); err != nil {
		return v.showUploadForm(err)
	}
	for _, part := range v.request.MultipartForm.File["files"] {
		file, err := readPart(part)
		if err == nil && slices.ContainsFunc(upload.Files, func(f db.UploadFile) bool { return strings.EqualFold(f.Name, file.Name) }) {
			err = badRequest("Two of the files are called %s. Rename one, so that the record can tell them apart.", file.Name)
		}
		if err != nil {
			return v.showUploadForm(err)
		}
		upload.Files = append(upload.Files, file)
	}
	if len(upload.Files) == 0 {
		return v.showUploadForm(badRequest("Choose at least one file."))
	}
	err := v.Service.Store.Write(v.ctx, func(tx *db.Tx) error { return tx.AddUpload(v.ctx, upload, db.NewTime(upload.At.Add(-uploadLife))) })
	if err != nil {
		return nil, err
	}
	return seeOther("/uploads/" + upload.ID)
}

// readPart keeps a file's own name, since a profile may read a date from it, but none of its folders.
func readPart(part *multipart.FileHeader) (db.UploadFile, error) {
	const longestName = 255 // bytes
	name := part.Filename[strings.LastIndexAny(part.Filename, `/\`)+1:]
	if name == "." || !filepath.IsLocal(name) || len(name) > longestName || !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl) {
		return db.UploadFile{}, badRequest("%q cannot be the name of a file.", part.Filename)
	}
	file, err := part.Open()
	if err != nil {
		return db.UploadFile{}, err
	}
	content, err := io.ReadAll(file)
	return db.UploadFile{Name: name, Content: content}, errors.Join(err, file.Close())
}

// readingOption is a field of the form that stands for one of the flags of `load`.
type readingOption struct {
	Name, Label string
	Choices     []string // none for free text
}

func readingOptions(loading config.Loading) ([]readingOption, error) {
	var kinds, ids []string
	for _, kind := range db.Kinds() {
		kinds = append(kinds, kind.Name)
	}
	profiles, err := ingest.Profiles(loading)
	for _, p := range profiles {
		ids = append(ids, p.ID)
	}
	return []readingOption{
		{"kind", "Kind", kinds}, {"profile", "Profile", ids},
		{"date-order", "Date order", []string{"dmy", "mdy", "ymd"}}, {"decimal", "Decimal mark", []string{"point", "comma"}},
		{"encoding", "Encoding", nil}, {"separator", "Separator", nil},
	}, err
}

// requestOf returns the load that an upload asks for, without its paths.
func requestOf(upload db.Upload, loading config.Loading) (ingest.Request, error) {
	options, err := url.ParseQuery(upload.Options)
	r := ingest.Request{Loading: loading, Reason: upload.Reason, Kind: options.Get("kind"), Profile: options.Get("profile")}
	r.Reading.SkipUnknown = options.Has("skip-unknown")
	err = errors.Join(err,
		parseGiven(options.Get("date-order"), &r.Reading.DateOrder, spell.ParseOrder),
		parseGiven(options.Get("decimal"), &r.Reading.Decimal, spell.ParseMark),
		parseGiven(options.Get("encoding"), &r.Reading.Encoding, sheet.ParseEncoding),
		parseGiven(options.Get("separator"), &r.Reading.Separator, config.ParseSeparator))
	return r, err
}

func parseGiven[T any](text string, target *T, parse func(string) (T, error)) (err error) {
	if text != "" {
		*target, err = parse(text)
	}
	return err
}
