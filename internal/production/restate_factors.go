package production

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"monthend/db"
	"monthend/reports/document"
)

// Answers has a text for each of the seven factors on which a restatement is judged. Any may be empty.
type Answers struct {
	Size       string `json:"size,omitempty"`
	Importance string `json:"importance,omitempty"`
	Indices    string `json:"indices,omitempty"`
	Products   string `json:"products,omitempty"`
	Age        string `json:"age,omitempty"`
	Rework     string `json:"rework,omitempty"`
	Analytics  string `json:"analytics,omitempty"`
}

// Factor is one of the seven, with what the data and each person say of it.
type Factor struct {
	Heading, Question          string
	Finding, Proposer, Decider string
}

var factors = []Factor{
	{Heading: "Severity", Question: "Size of the error"},
	{Heading: "Severity", Question: "How much the figure matters"},
	{Heading: "Reach", Question: "Indices affected"},
	{Heading: "Reach", Question: "Funds or derivatives tied to them"},
	{Heading: "Age", Question: "How long it stood"},
	{Heading: "Cost", Question: "Recipients' rework"},
	{Heading: "Cost", Question: "What breaks in their analytics"},
}

func (a Answers) list() []string {
	return []string{a.Size, a.Importance, a.Indices, a.Products, a.Age, a.Rework, a.Analytics}
}

func (a Answers) check() (err error) {
	for i, text := range a.list() {
		err = errors.Join(err, checkWords(fmt.Sprintf("the answer to %q", factors[i].Question), text, false))
	}
	return err
}

// Factors returns the seven factors, in the methodology's order.
func (p *Proposal) Factors() []Factor {
	list := slices.Clone(factors)
	for i := range list {
		list[i].Finding, list[i].Proposer = p.Findings.list()[i], p.Opinions.list()[i]
		if p.Decision != nil {
			list[i].Decider = p.Decision.Opinions.list()[i]
		}
	}
	return list
}

// Recommendation is what the configured threshold and look-back window suggest. It binds nobody.
type Recommendation struct {
	Restate bool   `json:"restate"`
	Why     string `json:"why"`
}

func (r Recommendation) String() string {
	if r.Restate {
		return "restate: " + r.Why
	}
	return "decline: " + r.Why
}

// weigh answers the factors that data can, and recommends.
func (r *replay) weigh(ctx context.Context, impact *Impact, affected []db.Publication, changes []Change) error {
	now := r.Now().UTC()
	since, files := now, 0
	for _, p := range affected {
		first, err := r.store.Version(ctx, p.Name, p.Period, 1)
		if err != nil {
			return err
		}
		listed, err := r.store.PublishedFiles(ctx, p.ID)
		if err != nil {
			return err
		}
		if files += len(listed); first.At.Before(since) {
			since = first.At.Time
		}
	}
	var tables, ids []string
	for i := range changes {
		if !slices.Contains(tables, changes[i].Table) {
			tables = append(tables, changes[i].Table)
		}
	}
	for _, of := range impact.Indices {
		ids = append(ids, of.ID)
	}
	published, err := r.store.CountPublished(ctx)
	if err != nil {
		return err
	}
	impact.Findings = Answers{
		Size:       "no change that basis points measure",
		Importance: fmt.Sprintf("%s in %s", counted(len(changes), "figure changes", "figures change"), strings.Join(tables, ", ")),
		Indices:    fmt.Sprintf("%d of %d published: %s", len(ids), max(published, len(r.indices)), someOf(ids, 6)),
		Age:        fmt.Sprintf("%s, since %s", counted(int(now.Sub(since).Hours()/24), "day", "days"), since.Format(time.DateOnly)),
		Rework:     fmt.Sprintf("%s of %s would be replaced", counted(files, "file", "files"), counted(len(affected), "publication", "publications")),
	}
	if c := impact.Largest; c != nil {
		impact.Findings.Size = fmt.Sprintf("%s bp in %s", document.Round(*c.BasisPoints, 2), c.Describe())
	}
	impact.Recommendation = r.recommend(impact.Largest, since, now)
	return nil
}

func (s *Service) recommend(largest *Change, since, now time.Time) Recommendation {
	policy := s.Config.Restatement
	window := counted(policy.LookBackMonths, "month", "months")
	if since.AddDate(0, policy.LookBackMonths, 0).Before(now) {
		return Recommendation{Why: fmt.Sprintf("it was published on %s, before the look-back window of %s", since.Format(time.DateOnly), window)}
	}
	if largest == nil {
		return Recommendation{Restate: policy.Threshold == 0, Why: fmt.Sprintf("no return, level or value changes, and the threshold is %g bp", policy.Threshold)}
	}
	const places = 2 // as the size is shown, so that the comparison can be checked by eye
	size := math.Round(math.Abs(*largest.BasisPoints)*100) / 100
	if size < policy.Threshold {
		return Recommendation{Why: fmt.Sprintf("%s bp is under the threshold of %g bp", document.Round(size, places), policy.Threshold)}
	}
	return Recommendation{true, fmt.Sprintf("%s bp reaches the threshold of %g bp, within the look-back window of %s",
		document.Round(size, places), policy.Threshold, window)}
}

func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return document.Grouped(float64(n), 0) + " " + many
}
