package config

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"monthend/reports"
)

// Recipient is one party that is sent publications. It has one of Email, SFTP and Folder.
type Recipient struct {
	ID     string
	Email  []string
	SFTP   *SFTP
	Folder string // an absolute path on this machine

	// What it gets of a publication. Nil is everything.
	Indices []string
	Reports []reports.Report
	Formats []reports.Format

	Columns   map[string][]string // of CSV files, by table; a table that is not here keeps them all
	Separator rune
	FileName  NamePattern // empty for the published names
}

func (c *Config) readRecipient(block *table, id string) *Recipient {
	r := &Recipient{ID: id, Separator: ','}
	optional(block, "email", &r.Email, mailboxes)
	optional(block, "sftp", &r.SFTP, c.readSFTP)
	optional(block, "folder", &r.Folder, c.localPath)
	if ways := slices.DeleteFunc([]string{"email", "sftp", "folder"}, func(key string) bool { return !block.has(key) }); len(ways) == 0 {
		block.fail("give one of email, sftp and folder")
	} else if len(ways) > 1 {
		block.key(ways[1]).fail("cannot go with %s: make a recipient for each", ways[0])
	}
	optional(block, "indices", &r.Indices, list(c.indexID))
	optional(block, "reports", &r.Reports, list(parsed(reports.ParseReport)))
	optional(block, "formats", &r.Formats, list(parsed(reports.ParseFormat)))
	optional(block, "columns", &r.Columns, readCSVColumns)
	optional(block, "separator", &r.Separator, parsed(parseSeparator))
	optional(block, "file_name", &r.FileName, parsed(parseNamePattern))
	return r
}

func readCSVColumns(v value) (map[string][]string, bool) {
	t, ok := subtable(v)
	if !ok {
		return nil, false
	}
	chosen := map[string][]string{}
	for _, name := range append(reports.TableNames(), string(reports.Restatements)) {
		var columns []string
		if optional(t, name, &columns, list(columnOf(name))) {
			chosen[name] = columns
		}
	}
	return chosen, true
}

func columnOf(table string) reader[string] {
	return func(v value) (string, bool) {
		name, ok := text(v)
		empty, err := reports.Show(table, nil)
		if table == string(reports.Restatements) {
			empty = reports.RestatementsTable(nil)
		} else if err != nil {
			v.fail("%v", err)
			return "", false
		}
		if ok && empty.Position(name) < 0 {
			var known []string
			for _, column := range empty.Columns {
				known = append(known, column.Name)
			}
			v.failUnknown(name, slices.Values(known), "%s has no column %q", table, name)
			return "", false
		}
		return name, ok
	}
}

func parseSeparator(text string) (rune, error) {
	if separator, ok := map[string]rune{",": ',', ";": ';', "|": '|', "tab": '\t'}[text]; ok {
		return separator, nil
	}
	return 0, fmt.Errorf(`%q is not one of ",", ";", "|" and "tab"`, text)
}

// NamePattern is a file's name without its extension, with fields in braces.
type NamePattern string

// NameField is a field of a NamePattern.
type NameField string

// The fields.
const (
	PublicationField NameField = "{publication}"
	PeriodField      NameField = "{period}" // 2024-04 or 2024-04-15
	DateField        NameField = "{date}"   // of the figures, as 20240430
	VersionField     NameField = "{version}"
	TableField       NameField = "{table}"
)

// Has reports whether the pattern uses a field.
func (p NamePattern) Has(field NameField) bool { return strings.Contains(string(p), string(field)) }

var nameField = regexp.MustCompile(`\{[^{}]*\}`)

func parseNamePattern(text string) (NamePattern, error) {
	fields := []NameField{PublicationField, PeriodField, DateField, VersionField, TableField}
	for _, field := range nameField.FindAllString(text, -1) {
		if !slices.Contains(fields, NameField(field)) {
			return "", fmt.Errorf("%q is not one of the fields %v", field, fields)
		}
	}
	pattern := NamePattern(text)
	_, notFormat := reports.ParseFormat(strings.ToLower(text[strings.LastIndex(text, ".")+1:]))
	switch {
	case !safeInFileNames(nameField.ReplaceAllString(text, "x")):
		return "", fmt.Errorf(`%q is not safe as a file name: start with a letter, digit or field, and use only those, "-", "_" and "."`, text)
	case !pattern.Has(PeriodField) && !pattern.Has(DateField):
		return "", fmt.Errorf("needs %s or %s, or each publication would overwrite the last", PeriodField, DateField)
	case notFormat == nil:
		return "", fmt.Errorf("%q has an extension: leave it out, as each file gets its own", text)
	}
	return pattern, nil
}
