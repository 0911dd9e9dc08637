package deliverytest

import (
	"bytes"
	"encoding/base64"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/mail"
	"strings"
)

// Message is an e-mail as the standard library reads it.
type Message struct {
	To          []string // of the envelope
	Raw         []byte
	Header      mail.Header
	Subject     string
	Text, HTML  string
	Attachments map[string][]byte
}

func parseMessage(to []string, raw []byte) (Message, error) {
	parsed, err := mail.ReadMessage(bytes.NewReader(raw))
	if err != nil {
		return Message{}, err
	}
	m := Message{To: to, Raw: raw, Header: parsed.Header, Attachments: map[string][]byte{}}
	if m.Subject, err = new(mime.WordDecoder).DecodeHeader(parsed.Header.Get("Subject")); err != nil {
		return m, err
	}
	err = m.readPart(parsed.Header.Get("Content-Type"), "", parsed.Body)
	return m, err
}

func (m *Message) readPart(contentType, fileName string, body io.Reader) error {
	kind, parameters, err := mime.ParseMediaType(contentType)
	if err != nil {
		return err
	}
	if strings.HasPrefix(kind, "multipart/") {
		return m.readParts(multipart.NewReader(body, parameters["boundary"]))
	}
	content, err := io.ReadAll(body)
	switch {
	case fileName != "":
		m.Attachments[fileName] = content
	case kind == "text/html":
		m.HTML = string(content)
	default:
		m.Text = strings.ReplaceAll(string(content), "\r\n", "\n")
	}
	return err
}

func (m *Message) readParts(parts *multipart.Reader) error {
	for {
		part, err := parts.NextPart()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		var body io.Reader = part
		if part.Header.Get("Content-Transfer-Encoding") == "base64" {
			body = base64.NewDecoder(base64.StdEncoding, part)
		}
		if err := m.readPart(part.Header.Get("Content-Type"), part.FileName(), body); err != nil {
			return err
		}
	}
}
