package config

// Loading is how vendors' files are read.
type Loading struct{}

func (c *Config) readLoading(*table) {}
