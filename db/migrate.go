package db

import (
	"context"
	"database/sql"
	"embed"
	"fmt"
	"io/fs"
	"path"
	"strings"
	"text/template"
	"time"

	"github.com/pressly/goose/v3"
	"github.com/pressly/goose/v3/lock"
)

// A migration is a template: {{text}} and {{blob}} are column types, and {{appendOnly "table"}} adds the
// triggers that refuse UPDATE and DELETE. Migrations only go forward, and a released one is never edited.
//
//go:embed migrations/*.sql
var migrationFiles embed.FS

func migrate(ctx context.Context, pool *sql.DB, d *dialect) error {
	migrations, err := migrationsFor(d)
	if err != nil {
		return err
	}
	options := []goose.ProviderOption{goose.WithGoMigrations(migrations...), goose.WithDisableGlobalRegistry(true)}
	if d == postgres {
		locker, err := lock.NewPostgresSessionLocker(lock.WithLockTimeout(1, 600))
		if err != nil {
			return err
		}
		options = append(options, goose.WithSessionLocker(locker))
	}
	provider, err := goose.NewProvider(d.goose, pool, nil, options...)
	if err != nil {
		return err
	}
	if err := pool.PingContext(ctx); err != nil && d == postgres {
		return err
	}
	// Two processes that create one SQLite file at once race here. The loser finds the work done on a retry.
	for attempt := 0; ; attempt++ {
		if _, err = provider.Up(ctx); err == nil || attempt == 5 || ctx.Err() != nil {
			break
		}
		time.Sleep(50 * time.Millisecond)
	}
	if err != nil {
		return err
	}
	var stored int64
	if err := pool.QueryRowContext(ctx, `SELECT MAX(version_id) FROM goose_db_version`).Scan(&stored); err != nil {
		return err
	}
	if known := migrations[len(migrations)-1].Version; stored > known {
		return fmt.Errorf("its schema is version %d, and this program knows only %d: upgrade monthend", stored, known)
	}
	return nil
}

func migrationsFor(d *dialect) ([]*goose.Migration, error) {
	names, err := fs.Glob(migrationFiles, "migrations/*.sql")
	if err != nil {
		return nil, err
	}
	functions := template.FuncMap{
		"text":          func() string { return d.text },
		"blob":          func() string { return d.blob },
		"appendOnly":    func(table string) string { return fmt.Sprintf(d.appendOnly, table) },
		"precompressed": func(table string) string { return strings.ReplaceAll(d.precompressed, "$table", table) },
	}
	var migrations []*goose.Migration
	for _, name := range names {
		version, err := goose.NumericComponent(name)
		if err != nil {
			return nil, err
		}
		up := func(ctx context.Context, tx *sql.Tx) error {
			source, err := template.New(path.Base(name)).Funcs(functions).ParseFS(migrationFiles, name)
			if err != nil {
				return err
			}
			var script strings.Builder
			if err := source.Execute(&script, nil); err != nil {
				return err
			}
			_, err = tx.ExecContext(ctx, script.String())
			return err
		}
		migrations = append(migrations, goose.NewGoMigration(version, &goose.GoFunc{RunTx: up}, nil))
	}
	return migrations, nil
}
