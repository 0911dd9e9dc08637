// Package reports turns index results into tables, and tables into the published workbook, page and CSV files.
package reports

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"monthend/calc/index"
)

// Report is a subject that a publication can carry.
type Report string

// The reports.
const (
	Returns      Report = "returns"
	Statistics   Report = "statistics"
	Duration     Report = "duration"
	Turnover     Report = "turnover"
	Hedges       Report = "hedges"
	Constituents Report = "constituents"
	Restatements Report = "restatements"
)

// AllReports returns the reports in the order they are published.
func AllReports() []Report {
	return []Report{Returns, Statistics, Duration, Turnover, Hedges, Constituents, Restatements}
}

// ParseReport checks a report's name.
func ParseReport(text string) (Report, error) { return oneOf("report", Report(text), AllReports()) }

// Format is a kind of published file, and its extension.
type Format string

// The formats.
const (
	XLSX Format = "xlsx"
	HTML Format = "html"
	CSV  Format = "csv"
)

// AllFormats returns the formats in the order they are rendered.
func AllFormats() []Format { return []Format{XLSX, HTML, CSV} }

// ParseFormat checks a format's name.
func ParseFormat(text string) (Format, error) { return oneOf("format", Format(text), AllFormats()) }

// Status says how far an edition's figures can be relied on.
type Status string

// The statuses.
const (
	Final    Status = "final"
	Flash    Status = "flash"    // preliminary: a final edition follows
	Daily    Status = "daily"    // of a day before month-end
	Forecast Status = "forecast" // likewise, but published for its estimates of month-end
)

// IndexFigures is all that reports know of one index on one day.
type IndexFigures struct {
	index.Record
	Constituents []index.Constituent

	breakdown []breakdownRow // once Trim has dropped the constituents that it is made from

	// KeepParts has removed the index that futures are matched to, or a duration-hedged index's mirror.
	hidesMatched, hidesMirror bool
}

// Trim drops the constituents that only the table of them shows. Those that are changing or stale stay.
func (f *IndexFigures) Trim() {
	f.breakdown = f.breakdownRows()
	var kept []index.Constituent
	for i := range f.Constituents {
		if c := &f.Constituents[i]; c.Stale || c.Remarks.Provisional() != 0 || f.started() && changeOf(c) != "" {
			kept = append(kept, *c)
		}
	}
	f.Constituents = kept
}

// InputFile is a loaded file that an edition's figures rest on.
type InputFile struct {
	Name     string
	SHA256   string // hexadecimal
	Batch    int64
	LoadedAt time.Time
}

// Edition is one version of one publication for one period.
type Edition struct {
	ID           string
	Title        string // the ID stands in if this is empty
	Period       string // "2024-04" or "2024-04-15"
	Version      int
	Status       Status
	PublishedAt  time.Time
	Program      string // the version of the program that calculated it
	Batch        int64  // the last input batch that it read
	AuditHead    string
	Reports      []Report
	Indices      []IndexFigures // the first one leads the summary; each needs its constituents
	Inputs       []InputFile
	Restatements []Restatement // of its indices, decided by then
	Notice       *Notice       // nil unless it replaces a version
}

// File is one rendered file of an edition.
type File struct {
	Name    string
	Format  Format
	Report  Report // that a CSV file belongs to; empty for the workbook and the page
	Content []byte
}

func oneOf[T ~string](what string, value T, choices []T) (T, error) {
	if slices.Contains(choices, value) {
		return value, nil
	}
	names := make([]string, len(choices))
	for i, choice := range choices {
		names[i] = string(choice)
	}
	return "", fmt.Errorf("%q is not a %s: choose from %s", value, what, strings.Join(names, ", "))
}
