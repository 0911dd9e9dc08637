package delivery

import (
	"archive/zip"
	"bytes"
	"fmt"
	"path"
	"time"

	"github.com/wneessen/go-mail"

	"monthend/db"
	"monthend/internal/config"
)

// An envelope makes a parcel into one address's message.
type envelope struct {
	config *config.Delivery
	parcel *parcel
	to     string
	date   time.Time
}

// enclosure is how a message carries its files.
type enclosure struct {
	Note  string
	Link  string
	Files []db.ParcelFile
}

// fit returns the message within a limit in bytes: with its files attached, or else zipped, or else with a
// link. It also returns a remark for the log if the files are not simply attached.
func (e envelope) fit(limit int) (message []byte, how string, err error) {
	p := e.parcel
	if p.delivery.Kind != db.DeliveryOfPublication {
		message, err = e.encode(enclosure{})
		return message, "", err
	}
	if p.size() < limit {
		if message, err = e.encode(enclosure{Files: p.files}); err != nil || len(message) <= limit {
			return message, "", err
		}
	}
	archive, err := p.zipped()
	if err != nil {
		return nil, "", err
	}
	note := fmt.Sprintf("The files are zipped, to keep this message under %s.", sizeInWords(limit))
	if message, err = e.encode(enclosure{Note: note, Files: []db.ParcelFile{archive}}); err != nil || len(message) <= limit {
		return message, " (zipped)", err
	}
	if e.config.PortalURL == "" {
		return nil, "", fmt.Errorf("the message is %s even with its files zipped, and the limit is %s: "+
			"raise max_megabytes, choose fewer formats, or set portal_url to send a link", sizeInWords(len(message)), sizeInWords(limit))
	}
	note = fmt.Sprintf("The files are not attached: even zipped, they would take this message over %s. Download them here:", sizeInWords(limit))
	message, err = e.encode(enclosure{Note: note, Link: e.config.PortalURL + p.letter.PortalPath})
	return message, " (a link in place of the files)", err
}

// messageID is the same on every attempt of a round, so that a mailbox can drop a second copy.
func (e envelope) messageID() string {
	d := e.parcel.delivery
	return fmt.Sprintf("%s.%d.%s@%s", d.Token, d.Round, db.Hash([]byte(e.to))[:12], domainOf(e.config.SMTP.From.Address))
}

var mediaTypes = map[string]mail.ContentType{
	".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
	".html": "text/html",
	".csv":  "text/csv",
	".zip":  "application/zip",
}

func (e envelope) encode(with enclosure) ([]byte, error) {
	letter := e.parcel.letter
	page, err := letter.html(with)
	if err != nil {
		return nil, err
	}
	m := mail.NewMsg(mail.WithNoDefaultUserAgent())
	m.FromMailAddress(e.config.SMTP.From)
	if err := m.To(e.to); err != nil {
		return nil, err
	}
	m.Subject(singleLine(letter.Subject))
	m.SetDateWithValue(e.date)
	m.SetMessageIDWithValue(e.messageID())
	m.SetGenHeader("Auto-Submitted", "auto-generated") // RFC 3834: no out-of-office replies
	m.SetBodyString(mail.TypeTextPlain, letter.text(with))
	m.AddAlternativeString(mail.TypeTextHTML, page)
	for _, f := range with.Files {
		m.AttachReadSeeker(f.Name, bytes.NewReader(f.Content), mail.WithFileContentType(mediaTypes[path.Ext(f.Name)]))
	}
	var message bytes.Buffer
	_, err = m.WriteTo(&message)
	return message.Bytes(), err
}

// zipped returns an archive of the files and their manifest, which it makes once.
func (p *parcel) zipped() (db.ParcelFile, error) {
	if p.archive.Content != nil {
		return p.archive, nil
	}
	var content bytes.Buffer
	archive := zip.NewWriter(&content)
	for _, f := range append(p.files, p.manifest()) {
		entry, err := archive.CreateHeader(&zip.FileHeader{Name: f.Name, Method: zip.Deflate, Modified: p.delivery.At.Time})
		if err == nil {
			_, err = entry.Write(f.Content)
		}
		if err != nil {
			return db.ParcelFile{}, err
		}
	}
	err := archive.Close()
	p.archive = db.NewParcelFile(p.letter.Stem+".zip", content.Bytes())
	return p.archive, err
}
