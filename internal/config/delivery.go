package config

// Delivery is the recipients and the mail server.
type Delivery struct{}

// Audience is who receives a publication.
type Audience struct{}

func (c *Config) readDelivery(*table) {}

func (c *Config) readAudience(*table, *Publication) {}
