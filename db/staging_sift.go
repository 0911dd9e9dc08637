package db

import (
	"context"
	"fmt"
)

// Part is one file's rows of one kind.
type Part struct {
	File int
	Kind *Kind
}

// Sift drops the rows that say nothing new, and merges rows of one key that state different columns into the
// first of them. It returns the counts of each part that has rows.
func (s *Staging) Sift(ctx context.Context) (map[Part]Counts, error) {
	counts := map[Part]Counts{}
	for _, table := range s.tables {
		if err := s.dropRepeats(ctx, table); err != nil {
			return nil, err
		}
		corrected, err := s.dropUnchanged(ctx, table)
		if err != nil {
			return nil, err
		}
		left, err := s.countByFile(ctx, table.name)
		if err != nil {
			return nil, err
		}
		for file, rows := range table.rowsPerFile {
			counts[Part{file, table.kind}] = Counts{left[file] - corrected[file], corrected[file], rows - left[file]}
		}
		if err := s.mergeRepeats(ctx, table); err != nil {
			return nil, err
		}
	}
	return counts, nil
}

// dropRepeats keeps, of each key's rows, only those that are the first to state something.
func (s *Staging) dropRepeats(ctx context.Context, table *stagedTable) error {
	if table.repeats == "" {
		return nil
	}
	return s.tx.exec(ctx, fmt.Sprintf(`DELETE FROM %[1]s WHERE seq IN (
		SELECT s.seq FROM %[1]s s JOIN %[2]s r ON %[3]s WHERE s.seq NOT IN (r.seq %[4]s))`,
		table.name, table.repeats, sameKey(table.kind, "s", "r"), moreColumns(table.values(), "COALESCE(r.$, 0)")))
}

// dropUnchanged drops the rows that the store agrees with, and counts each file's corrections.
func (s *Staging) dropUnchanged(ctx context.Context, table *stagedTable) (map[int]int64, error) {
	// A cell is unchanged if the last batch to give it this value is the last to give it any.
	unchanged := "TRUE"
	for _, c := range table.values() {
		unchanged += fmt.Sprintf(` AND (COUNT(s."%[1]s") = 0 OR
			MAX(CASE WHEN %[2]s THEN stored.batch END) = MAX(CASE WHEN stored."%[1]s" IS NOT NULL THEN stored.batch END))`,
			c.Name, sameValue(c, "s", "stored"))
	}
	query := fmt.Sprintf(`SELECT s.seq, CASE WHEN %s THEN 0 ELSE 1 END AS changed
		FROM %s s CROSS JOIN %s stored WHERE %s GROUP BY s.seq`,
		unchanged, table.name, table.kind.Name, sameKey(table.kind, "s", "stored"))
	if table.kind == FX {
		query = fmt.Sprintf(`SELECT seq, MAX(changed) AS changed
			FROM (%s UNION ALL SELECT seq, 1 FROM (%s) overruling) verdicts GROUP BY seq`, query, overrulingRates(table))
	}
	known := "known_" + table.kind.Name
	if count, err := s.derive(ctx, known, query); err != nil || count == 0 {
		return nil, err
	}
	const verdict = `%s WHERE seq IN (SELECT seq FROM %s WHERE changed = %d)`
	if err := s.tx.exec(ctx, "DELETE FROM "+fmt.Sprintf(verdict, table.name, known, 0)); err != nil {
		return nil, err
	}
	return s.countByFile(ctx, fmt.Sprintf(verdict, table.name, known, 1))
}

func (s *Staging) countByFile(ctx context.Context, from string) (map[int]int64, error) {
	counts := map[int]int64{}
	var file int
	var count int64
	err := s.tx.eachInto(ctx, "SELECT file, COUNT(*) FROM "+from+" GROUP BY file", []any{&file, &count}, func() { counts[file] = count })
	return counts, err
}

// mergeRepeats leaves one row for each key. Their cells do not conflict, so MAX finds the one value there is.
func (s *Staging) mergeRepeats(ctx context.Context, table *stagedTable) error {
	if table.repeats == "" {
		return nil
	}
	merged := "merged_" + table.kind.Name
	count, err := s.derive(ctx, merged, fmt.Sprintf(`SELECT %[1]s, MIN(seq) AS seq %[2]s FROM %[3]s GROUP BY %[1]s HAVING COUNT(*) > 1`,
		listColumns(table.keys(), "$"), moreColumns(table.values(), "MAX($) AS $"), table.name))
	if err != nil || count == 0 {
		return err
	}
	err = s.tx.exec(ctx, fmt.Sprintf(`UPDATE %[1]s SET %[2]s FROM %[3]s m WHERE m.seq = %[1]s.seq`,
		table.name, listColumns(table.values(), "$ = m.$"), merged))
	if err != nil {
		return err
	}
	return s.tx.exec(ctx, fmt.Sprintf(`DELETE FROM %[1]s WHERE seq IN (
		SELECT s.seq FROM %[1]s s JOIN %[2]s m ON %[3]s WHERE s.seq <> m.seq)`, table.name, merged, sameKey(table.kind, "s", "m")))
}
