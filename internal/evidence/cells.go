package evidence

import (
	"database/sql"
	"encoding/base64"
	"regexp"
	"strings"

	"monthend/db"
)

// A cell spells a stored value so that it reads back exactly, and no spreadsheet runs it. README.txt has the rules.

var (
	// CSV readers drop a carriage return before a line feed.
	escaper   = strings.NewReplacer(`\`, `\\`, "\r", `\r`)
	unescaper = strings.NewReplacer(`\\`, `\`, `\r`, "\r")
	negative  = regexp.MustCompile(`^-[0-9]+(\.[0-9]+)?$`)
)

func encodeCell(column db.TableColumn, value sql.NullString) string {
	text := value.String
	if column.Binary() {
		text = base64.StdEncoding.EncodeToString([]byte(text))
	}
	start := strings.TrimSpace(text)
	formula := start != "" && strings.ContainsAny(start[:1], "=+-@'") && !negative.MatchString(text)
	if formula || text == "" && value.Valid && (column.Nullable || column.Key) {
		text = "'" + text
	}
	return escaper.Replace(text)
}

func decodeCell(column db.TableColumn, cell string) (sql.NullString, error) {
	value := sql.NullString{String: unescaper.Replace(strings.TrimPrefix(cell, "'")), Valid: cell != "" || !column.Nullable}
	if !column.Binary() {
		return value, nil
	}
	content, err := base64.StdEncoding.DecodeString(value.String)
	value.String = string(content)
	return value, err
}

// asText is the column through which an attachment's path is spelled.
var asText db.TableColumn
