package db

import (
	"database/sql/driver"
	"encoding/json"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"github.com/pressly/goose/v3"
	_ "modernc.org/sqlite"
)

// dialect is everything that differs between the two databases.
type dialect struct {
	driver    string
	goose     goose.Dialect
	writeLock string // SQLite needs none: its transactions begin IMMEDIATE
	text      string // sorts by bytes on both, so that row order never depends on a locale
	blob      string
	// appendOnly is a format with the table's name for its argument.
	appendOnly string
	// precompressed, if any, stops the server from trying to compress the content column of $table again.
	precompressed string
	bulkInsert    func(table string, columns []string) string
	// rowNumber is the type of a staging table's row number: a key where that costs nothing.
	rowNumber string
	// tuneStaging prepares a transaction for large sorts and joins. It may be empty.
	tuneStaging string
	// analyze, before a temporary table's name, tells the planner of its size. It may be empty.
	analyze string
	// secondsFromNow is the database's own time plus a parameter, in the form that River stores.
	secondsFromNow string
	// among, after a column, is the condition that it is one of the texts of a parameter that list made.
	among string
	list  func(texts []string) driver.Valuer
}

var postgres = &dialect{
	driver:    "postgres",
	goose:     goose.DialectPostgres,
	writeLock: `SELECT pg_advisory_xact_lock(7741, hashtext(current_schema()))`,
	text:      `TEXT COLLATE "C"`,
	blob:      "BYTEA",
	appendOnly: `CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS
$$ BEGIN RAISE EXCEPTION '%% is append-only', TG_TABLE_NAME; END $$;
CREATE TRIGGER %[1]s_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON %[1]s
FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();`,
	precompressed: `ALTER TABLE $table ALTER content SET STORAGE EXTERNAL;`,
	bulkInsert: func(table string, columns []string) string {
		return fmt.Sprintf("COPY %s (%s) FROM STDIN", table, quoteAll(columns))
	},
	rowNumber:   "BIGINT",
	tuneStaging: `SET LOCAL work_mem = '128MB'; SET LOCAL jit = off`,
	analyze:     "ANALYZE ",

	secondsFromNow: `now() + make_interval(secs => ?)`,
	among:          ` = ANY(CAST(? AS TEXT[]))`,
	list:           func(texts []string) driver.Valuer { return pq.StringArray(texts) },
}

var sqlite = &dialect{
	driver: "sqlite",
	goose:  goose.DialectSQLite3,
	text:   "TEXT",
	blob:   "BLOB",
	appendOnly: `CREATE TRIGGER %[1]s_no_update BEFORE UPDATE ON %[1]s BEGIN SELECT RAISE(ABORT, '%[1]s is append-only'); END;
CREATE TRIGGER %[1]s_no_delete BEFORE DELETE ON %[1]s BEGIN SELECT RAISE(ABORT, '%[1]s is append-only'); END;`,
	bulkInsert: func(table string, columns []string) string {
		return fmt.Sprintf("INSERT INTO %s (%s) VALUES (?%s)", table, quoteAll(columns), strings.Repeat(", ?", len(columns)-1))
	},
	rowNumber: "INTEGER PRIMARY KEY",

	secondsFromNow: `datetime('now', 'subsec', printf('%f seconds', ?))`,
	among:          ` IN (SELECT value FROM json_each(?))`,
	list:           func(texts []string) driver.Valuer { return jsonList(texts) },
}

// sqliteOptions make a writer wait up to ten minutes for another, and a commit survive a power cut.
const sqliteOptions = "_txlock=immediate&_pragma=busy_timeout(600000)&_pragma=journal_mode(WAL)" +
	"&_pragma=synchronous(FULL)&_pragma=foreign_keys(1)"

// IsURL reports whether a location names a server, not a file.
func IsURL(location string) bool { return strings.Contains(location, "://") }

// locate returns the dialect and the driver's data source for a URL or a file path.
func locate(location string) (*dialect, string, error) {
	if strings.HasPrefix(location, "postgres://") || strings.HasPrefix(location, "postgresql://") {
		parsed, err := url.Parse(location)
		if err != nil { // the parser's own message would repeat the password
			return nil, "", errors.New("the database URL is malformed: percent-encode special characters in its password")
		}
		// libpq's default is to use TLS if the server has it. lib/pq's is to insist.
		if !parsed.Query().Has("sslmode") && os.Getenv("PGSSLMODE") == "" {
			parsed.RawQuery = strings.TrimPrefix(parsed.RawQuery+"&sslmode=prefer", "&")
			location = parsed.String()
		}
		return postgres, location, nil
	}
	if IsURL(location) {
		return nil, "", fmt.Errorf("database %s: give a postgres:// URL or the path of a SQLite file", Redact(location))
	}
	path, err := filepath.Abs(location)
	if err != nil {
		return nil, "", err
	}
	escaped := strings.NewReplacer("%", "%25", "?", "%3F", "#", "%23").Replace(filepath.ToSlash(path))
	return sqlite, "file:" + escaped + "?" + sqliteOptions, nil
}

var (
	passwordOption = regexp.MustCompile(`(password=)[^&]*`)
	passwordOfUser = regexp.MustCompile(`(://[^:/]*:).*@`) // to the last @, since a password may hold one
)

// Redact returns a location that is safe to print.
func Redact(location string) string {
	return passwordOfUser.ReplaceAllString(passwordOption.ReplaceAllString(location, "$1***"), "$1***@")
}

// jsonList passes any number of texts to SQLite as one parameter.
type jsonList []string

func (l jsonList) Value() (driver.Value, error) {
	text, err := json.Marshal([]string(l))
	return string(text), err
}

func quoteAll(columns []string) string { return `"` + strings.Join(columns, `", "`) + `"` }

func init() { sqlx.BindDriver(sqlite.driver, sqlx.QUESTION) }
