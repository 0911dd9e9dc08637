package config

import "monthend/reports"

// Publication is a set of files that is frozen and sent as one.
type Publication struct {
	ID      string
	Title   string
	Indices []string // ids, in the order to show them
	Reports []reports.Report
	Formats []reports.Format
	Audience
	Timing
}

// DefaultTitle is that of a publication which gives none.
const DefaultTitle = "Index report"

// MidMonthStatus returns the status of the publication's editions of a day before month-end.
func (p *Publication) MidMonthStatus() reports.Status {
	if p.Schedule != nil && p.Schedule.Cadence == EachForecast {
		return reports.Forecast
	}
	return reports.Daily
}

// readPublications reads the [[publication]] blocks. With none, there is one called "monthly".
func (c *Config) readPublications(root *table) {
	everything := Publication{ID: "monthly", Title: DefaultTitle, Reports: reports.AllReports(), Formats: reports.AllFormats()}
	for i := range c.Indices {
		everything.Indices = append(everything.Indices, c.Indices[i].ID)
	}
	ids := idSet{}
	for _, block := range root.blocks("publication") {
		p := everything
		p.ID = ids.read(block)
		optional(block, "title", &p.Title, text)
		optional(block, "indices", &p.Indices, list(c.indexID))
		optional(block, "reports", &p.Reports, list(parsed(reports.ParseReport)))
		optional(block, "formats", &p.Formats, list(parsed(reports.ParseFormat)))
		c.readAudience(block, &p)
		c.readTiming(block, &p)
		c.Publications = append(c.Publications, p)
	}
	if len(c.Publications) == 0 {
		c.Publications = []Publication{everything}
	}
}
