package config

// Restatement is the policy for errors found after publication.
type Restatement struct{}

func (c *Config) readRestatement(*table) {}
