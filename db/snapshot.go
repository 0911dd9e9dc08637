package db

import (
	"context"
	"database/sql"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
)

// Snapshot calls read with a view of the store as of one moment. It holds up no writer.
// The view has one connection, so read must not query it from two goroutines.
func (s *Store) Snapshot(ctx context.Context, read func(Reader) error) error {
	tx, err := s.pool.BeginTxx(ctx, &sql.TxOptions{ReadOnly: true, Isolation: sql.LevelRepeatableRead})
	if err != nil {
		return fmt.Errorf("begin reading: %w", err)
	}
	defer func() { _ = tx.Rollback() }() // it changed nothing
	return read(Reader{tx, s.dialect})
}

// catalogue is how a database describes its own schema.
type catalogue struct {
	// columns lists every table's columns in order, as table_name, name, type, nullable and in_key.
	columns string
	// guarded lists the tables whose append-only triggers are in force.
	guarded string
}

var catalogues = map[*dialect]catalogue{
	postgres: {
		columns: `SELECT relname AS table_name, attname AS name, format_type(atttypid, NULL) AS type, NOT attnotnull AS nullable,
				COALESCE(attnum = ANY (indkey), FALSE) AS in_key
			FROM pg_class c JOIN pg_attribute ON attrelid = c.oid LEFT JOIN pg_index ON indrelid = c.oid AND indisprimary
			WHERE relnamespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
				AND relkind = 'r' AND attnum > 0 AND NOT attisdropped
			ORDER BY relname, attnum`,
		guarded: `SELECT relname FROM pg_trigger JOIN pg_class c ON c.oid = tgrelid
			WHERE pg_table_is_visible(c.oid) AND tgname = relname || '_append_only' AND tgenabled IN ('O', 'A')`,
	},
	sqlite: {
		columns: `SELECT t.name AS table_name, c.name, LOWER(c.type) AS type, NOT c."notnull" AND c.pk = 0 AS nullable, c.pk > 0 AS in_key
			FROM sqlite_schema t, pragma_table_info(t.name) c WHERE t.type = 'table' ORDER BY t.name, c.cid`,
		guarded: `SELECT tbl_name FROM sqlite_schema WHERE type = 'trigger' AND name IN (tbl_name || '_no_update', tbl_name || '_no_delete')
			GROUP BY tbl_name HAVING COUNT(*) = 2`,
	},
}

// tablesInMigrations returns what a pattern's one group matches in the migrations, in their order.
func tablesInMigrations(pattern *regexp.Regexp) ([]string, error) {
	names, err := fs.Glob(migrationFiles, "migrations/*.sql")
	if err != nil {
		return nil, err
	}
	var tables []string
	for _, name := range names {
		script, err := migrationFiles.ReadFile(name)
		if err != nil {
			return nil, err
		}
		for _, match := range pattern.FindAllSubmatch(script, -1) {
			tables = append(tables, string(match[1]))
		}
	}
	return tables, nil
}

var appendOnlyTable = regexp.MustCompile(`\{\{appendOnly "(\w+)"\}\}`)

// Unguarded returns the append-only tables whose triggers have been dropped or switched off.
func (r Reader) Unguarded(ctx context.Context) ([]string, error) {
	tables, err := tablesInMigrations(appendOnlyTable)
	if err != nil {
		return nil, err
	}
	guarded, err := all[string](ctx, r, catalogues[r.dialect].guarded)
	return slices.DeleteFunc(tables, func(name string) bool { return slices.Contains(guarded, name) }), err
}
