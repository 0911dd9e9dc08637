package delivery

import (
	"cmp"
	"fmt"
	"path"
	"strconv"
	"strings"

	"monthend/calc/dates"
	"monthend/db"
	"monthend/internal/config"
	"monthend/reports"
)

// noticeTable ends the name of a restatement's notice, which goes to every recipient whatever their formats.
const noticeTable = "notice"

// A namer gives a publication's files the names that one recipient wants.
type namer struct {
	pattern     config.NamePattern
	publication db.Publication
	date        dates.Date // the latest of the recipient's figures
}

// publishedStem starts the name of each of the publication's own files.
func (n namer) publishedStem() string {
	p, flash := n.publication, ""
	if reports.Status(p.Status) == reports.Flash {
		flash = "_flash"
	}
	return fmt.Sprintf("%s_%s%s_v%d", p.Name, p.Period, flash, p.Version)
}

// tableOf returns what follows the stem in a published name, such as "returns"; "" for the workbook and the page.
func (n namer) tableOf(published string) string {
	return strings.TrimPrefix(strings.TrimPrefix(strings.TrimSuffix(published, path.Ext(published)), n.publishedStem()), "_")
}

// of returns the recipient's name for a published file.
func (n namer) of(published string) string {
	if table := n.tableOf(published); table != "" {
		return n.part(table) + path.Ext(published)
	}
	return n.stem("report") + path.Ext(published)
}

// part returns the name, without an extension, of the file that holds one table.
func (n namer) part(table string) string {
	if n.pattern.Has(config.TableField) {
		return n.stem(table)
	}
	return n.stem("") + "_" + table
}

// stem fills in the pattern. It adds whatever the pattern lacks to keep one edition's names from another's.
func (n namer) stem(table string) string {
	p := n.publication
	stem := strings.NewReplacer(
		string(config.PublicationField), p.Name,
		string(config.PeriodField), p.Period,
		string(config.DateField), strings.ReplaceAll(n.date.String(), "-", ""),
		string(config.VersionField), strconv.Itoa(p.Version),
		string(config.TableField), table,
	).Replace(string(n.pattern))
	if stem != "" && provisional(reports.Status(p.Status)) {
		stem += "_" + p.Status
	}
	if stem != "" && p.Version > 1 && !n.pattern.Has(config.VersionField) {
		stem += fmt.Sprintf("_v%d", p.Version)
	}
	return cmp.Or(stem, n.publishedStem())
}
