package production

import "testing"

// Every preview in these tests has a footprint, so that each approval checks one against the full calculation.
func init() { fewestForFootprint = 0 }

// LimitConstituents lowers the number that are listed at once, for the length of a test.
func LimitConstituents(t *testing.T, most int) {
	usual := mostConstituents
	mostConstituents = most
	t.Cleanup(func() { mostConstituents = usual })
}
