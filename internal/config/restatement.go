package config

import "math"

// Restatement is the policy for errors found after publication.
type Restatement struct {
	FourEyes       bool    // the person who approves must not be the one who proposed
	Threshold      float64 // basis points: an error this large or larger should be restated
	LookBackMonths int     // an error published longer ago than this should not
}

// readRestatement reads the [restatement] block.
func (c *Config) readRestatement(root *table) {
	c.Restatement = Restatement{FourEyes: true, Threshold: 1, LookBackMonths: 12}
	var block *table
	if !optional(root, "restatement", &block, subtable) {
		return
	}
	optional(block, "four_eyes", &c.Restatement.FourEyes, boolean)
	optional(block, "threshold_bp", &c.Restatement.Threshold, nonNegative)
	wholeMonths := number("a whole number from 1 to 1200", func(n float64) bool { return n >= 1 && n <= 1200 && n == math.Trunc(n) })
	var months float64
	if optional(block, "look_back_months", &months, wholeMonths) {
		c.Restatement.LookBackMonths = int(months)
	}
}
