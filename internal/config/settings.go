package config

import (
	"path/filepath"
	"strings"
)

// readSettings reads the keys that stand before the first block.
func (c *Config) readSettings(root *table) {
	c.Database, c.MaxStale, c.OutlierMove = "monthend.db", 5, 5
	optional(root, "database", &c.Database, text)
	optional(root, "max_stale", &c.MaxStale, percentage)
	optional(root, "outlier_move", &c.OutlierMove, positive)
	if !strings.Contains(c.Database, "://") {
		c.Database = c.resolve(c.Database)
	}
}

// resolve makes a path from the file absolute.
func (c *Config) resolve(path string) string {
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(c.Dir, path)
}
