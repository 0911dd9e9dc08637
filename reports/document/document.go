package document

import "time"

// Document is a whole publication.
type Document struct {
	Title     string
	Period    string   // in words
	Version   string   // in words, with the status
	Warnings  []string // what a reader must know before any figure, such as that it is a forecast
	Restated  string   // that it replaces a version, and how changes are marked; "" if it does not
	Published time.Time
	Program   string

	Notice         *Section // of a restatement, or nil
	NoticeAppendix *Table   // more of its changes, for the notice's own page; may be nil
	Summary        Section
	Reports        []Section
	Profiles       []Section // one an index
	// Unprofiled says which indices have no profile; "" if all have one.
	Unprofiled string
	Notes      Section
}

// Section is one subject. Sheets hold its figures whole; Views are narrower selections of them, for a page.
type Section struct {
	ID       string // for programs
	Title    string
	Subtitle string
	Headline *Table // one row of leading figures, or nil
	Charts   []Chart
	Facts    []Facts
	Sheets   []Sheet
	Views    []*Table
}

// Sheet is a table under a name short enough for a workbook's tab.
type Sheet struct {
	Name  string
	Table *Table
}

// Facts is a titled list of labelled sentences.
type Facts struct {
	Title string
	Items []Fact
}

// Fact is a labelled value or sentence.
type Fact struct{ Label, Text string }
