package config

// Portal is the settings of the web portal.
type Portal struct{}

func (c *Config) readPortal(*table) {}
