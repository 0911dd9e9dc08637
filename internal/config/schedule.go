package config

// Server is the settings of `serve`.
type Server struct{}

// Timing is when a publication is made.
type Timing struct{}

func (c *Config) readServer(*table) {}

func (c *Config) readTiming(*table, *Publication) {}
