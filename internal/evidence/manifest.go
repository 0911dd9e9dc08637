// Package evidence writes a month's audit export, and checks one where there is no database.
package evidence

import (
	"database/sql"
	_ "embed"
	"slices"
	"strings"

	"monthend/calc/dates"
	"monthend/db"
)

//go:embed README.txt
var readme []byte

// format is the version of the zip's layout. New tables and columns do not change it.
const format = 1

const (
	manifestPath  = "manifest.json"
	readmePath    = "README.txt"
	resultsFolder = "results/"
)

// Manifest describes an export.
type Manifest struct {
	Format       int      `json:"format"`
	Month        string   `json:"month"`
	ExportedAt   string   `json:"exported_at"`
	ExportedBy   string   `json:"exported_by"`
	Program      string   `json:"program"`
	AuditHead    string   `json:"audit_head"` // the hash of the last entry in its log
	Publications []string `json:"publications"`
	Files        []Member `json:"files"`
}

// Member is one file of the zip.
type Member struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
	Bytes  int64  `json:"bytes"`
	Table  string `json:"table,omitempty"` // of the database, if the file holds one
}

// FileName is the usual name of a month's export.
func FileName(month dates.Month) string { return "monthend-audit-" + month.String() + ".zip" }

// folders places a table by the start of its name.
var folders = []struct {
	name   string
	starts []string
}{
	{"inputs", []string{"batch"}},
	{"definitions", []string{"index_definitions"}},
	{"runs", []string{"runs", "index_results", "bond_"}},
	{"publications", []string{"publi"}},
	{"decisions", []string{"restatement", "judgement"}},
	{"deliveries", []string{"deliver", "parcel"}},
	{"log", []string{"audit_log"}},
}

func tablePath(table string) string {
	folder := "records"
	for _, f := range folders {
		if slices.ContainsFunc(f.starts, func(start string) bool { return strings.HasPrefix(table, start) }) {
			folder = f.name
		}
	}
	if slices.ContainsFunc(db.Kinds(), func(k *db.Kind) bool { return k.Name == table }) {
		folder = "inputs"
	}
	return folder + "/" + table + ".csv"
}

// An attachment is a binary column that people want to open, so each value is a file of its own.
// The file is named after another column.
type attachment struct{ column, prefix, namedBy, suffix string }

var attachments = map[string]attachment{
	"published_files": {"content", "files/", "name", ""},
	"parcel_contents": {"content", "deliveries/files/", "sha256", ""},
	"restatements":    {"details", "decisions/restatement_", "id", ".json"},
}

// path returns where a row's attachment belongs.
func (a attachment) path(table db.Table, cells []sql.NullString) string {
	i := slices.IndexFunc(table.Columns, func(c db.TableColumn) bool { return c.Name == a.namedBy })
	if i < 0 {
		return ""
	}
	return a.prefix + cells[i].String + a.suffix
}

// resultsPath returns where one of a version's unrounded tables belongs.
func resultsPath(p db.Publication, table string) string {
	return resultsFolder + strings.ReplaceAll(p.String(), " ", "_") + "/" + table + ".csv"
}
