package delivery

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"monthend/db"
	"monthend/internal/config"
	"monthend/reports"
)

// edition returns what a publication shows of some indices, cleared of the names of those that the recipient lacks.
func (c *Courier) edition(ctx context.Context, p db.Publication, r *config.Recipient, indices []string, chosen []reports.Report) (reports.Edition, error) {
	e, err := c.service.Edition(ctx, p, indices)
	if e.Reports = chosen; err != nil || r.Indices == nil {
		return e, err
	}
	for i := range e.Indices {
		if d := &e.Indices[i].Definition; !slices.Contains(r.Indices, d.Parent) {
			d.Parent = ""
		}
	}
	censor := c.censorFor(r)
	for i := range e.Restatements {
		past := &e.Restatements[i]
		past.Reason, past.Verdict = censor.pass(past.Reason), censor.pass(past.Verdict)
	}
	if n := e.Notice; n != nil {
		n.Reason = censor.pass(n.Reason)
		for i, cause := range n.Causes {
			n.Causes[i] = reports.NoticeCause{What: censor.pass(cause.What), Values: censor.pass(cause.Values)}
		}
	}
	return e, nil
}

// A censor has the ids and names, in lower case, of the indices that a recipient may not see.
type censor struct {
	ids   map[string]bool
	names []string
}

func (c *Courier) censorFor(r *config.Recipient) censor {
	hidden := censor{ids: map[string]bool{}}
	for i := range c.service.Config.Indices {
		d := &c.service.Config.Indices[i]
		if r.Indices == nil || slices.Contains(r.Indices, d.ID) {
			continue
		}
		if hidden.ids[strings.ToLower(d.ID)] = true; d.Name != "" {
			hidden.names = append(hidden.names, strings.ToLower(d.Name))
		}
	}
	return hidden
}

var idLike = regexp.MustCompile(`[a-z0-9]([a-z0-9._-]*[a-z0-9])?`)

// pass returns free text, such as a restatement's reason, unless it names a hidden index.
func (c censor) pass(text string) string {
	lower := strings.ToLower(text)
	if slices.ContainsFunc(idLike.FindAllString(lower, -1), func(word string) bool { return c.ids[word] }) ||
		slices.ContainsFunc(c.names, func(name string) bool { return strings.Contains(lower, name) }) {
		return "Withheld, as it names an index that you do not receive."
	}
	return text
}
