package web

import (
	"errors"
	"fmt"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"time"
	"unicode/utf8"
)

// client is the other end of a request, seen through any trusted proxies.
type client struct {
	address netip.Addr
	secure  bool // it used TLS
}

func clientOf(request *http.Request, proxies []netip.Prefix) client {
	peer, _ := netip.ParseAddrPort(request.RemoteAddr) // the server wrote it
	c := client{peer.Addr().Unmap(), request.TLS != nil}
	trusted := func() bool {
		return slices.ContainsFunc(proxies, func(p netip.Prefix) bool { return p.Contains(c.address) })
	}
	if !trusted() {
		return c
	}
	protocol, _, _ := strings.Cut(request.Header.Get("X-Forwarded-Proto"), ",")
	c.secure = c.secure || strings.EqualFold(strings.TrimSpace(protocol), "https")
	// Each proxy appends the address that it saw. Anything before the last untrusted one is the client's own word.
	for _, hop := range slices.Backward(strings.Split(strings.Join(request.Header.Values("X-Forwarded-For"), ","), ",")) {
		address, ok := parseHop(strings.TrimSpace(hop))
		if !ok || !trusted() {
			break
		}
		c.address = address
	}
	return c
}

func parseHop(text string) (netip.Addr, bool) {
	if withPort, err := netip.ParseAddrPort(text); err == nil {
		text = withPort.Addr().String()
	}
	address, err := netip.ParseAddr(text)
	return address.Unmap().WithZone(""), err == nil
}

// protect sets the headers that every response has.
func (v *visit) protect() {
	v.header.Set("Content-Security-Policy", v.design.policy)
	v.header.Set("X-Content-Type-Options", "nosniff")
	v.header.Set("Referrer-Policy", "same-origin")
	v.header.Set("Cross-Origin-Opener-Policy", "same-origin")
	v.header.Set("Cross-Origin-Resource-Policy", "same-origin")
	v.header.Set("Cache-Control", "no-store")
	if v.client.secure {
		v.header.Set("Strict-Transport-Security", "max-age=31536000")
	}
}

var sameOrigin = http.NewCrossOriginProtection()

// refuseCrossSite lets another site do one thing: link to a page, as mail does.
func refuseCrossSite(request *http.Request) error {
	site := request.Header.Get("Sec-Fetch-Site")
	embedded := (site == "cross-site" || site == "same-site") && request.Header.Get("Sec-Fetch-Mode") != "navigate"
	if embedded || sameOrigin.Check(request) != nil {
		return &problem{http.StatusForbidden, "Request refused", "It came from another site. Open the portal's own page and try again there."}
	}
	return nil
}

// readForm reads a posted form within its limits of size and time.
func (v *visit) readForm(w http.ResponseWriter, withFiles bool) error {
	const largestForm, inMemory = 64 << 10, 1 << 20 // bytes; the rest of an upload waits on disk
	limit, wait, parse := int64(largestForm), formTime, v.request.ParseForm
	if withFiles {
		limit, wait = v.Service.Config.Portal.MaxUpload, sendingTime
		parse = func() error { return v.request.ParseMultipartForm(inMemory) }
	}
	v.request.Body = http.MaxBytesReader(w, v.request.Body, limit)
	connection := http.NewResponseController(w)
	_ = connection.SetReadDeadline(time.Now().Add(wait)) // as for writing
	err := parse()
	var tooLarge *http.MaxBytesError
	switch {
	case err == nil:
		_ = connection.SetReadDeadline(time.Time{}) // or its passing would cancel the work
		return nil
	case errors.As(err, &tooLarge) && withFiles:
		return &problem{http.StatusRequestEntityTooLarge, "The upload is too large", fmt.Sprintf(
			"One upload may hold %s. Send fewer files, use `monthend load`, or raise `max_upload_mb` under `[portal]`.", byteCount(limit))}
	case errors.As(err, &tooLarge):
		return &problem{http.StatusRequestEntityTooLarge, "The form is too large", "A form may hold " + byteCount(limit) + "."}
	}
	return badRequest("The form did not arrive whole. Go back and send it again.")
}

func (v *visit) discardFiles() {
	if form := v.request.MultipartForm; form != nil {
		if err := form.RemoveAll(); err != nil {
			v.Log.Warn("cannot remove an upload's temporary files", "error", err)
		}
	}
}

// checkText refuses what PostgreSQL cannot hold as text, before any of it reaches a query.
func (v *visit) checkText() error {
	texts := []string{v.request.URL.Path}
	for _, values := range v.request.URL.Query() {
		texts = append(texts, values...)
	}
	for _, values := range v.request.PostForm {
		texts = append(texts, values...)
	}
	if slices.ContainsFunc(texts, func(text string) bool { return !utf8.ValidString(text) || strings.ContainsRune(text, 0) }) {
		return badRequest("The address or the form holds something that is not text.")
	}
	return nil
}
