package workbook

import "math"

// paper is a side of A4, by what it holds at the smallest scale that stays legible.
type paper struct {
	orientation string
	characters  float64
	rows        float64
}

const smallestScale = 0.58

var (
	landscape = paper{"landscape", 260, 65}
	portrait  = paper{"portrait", 178, 96}
)

// printing is how a sheet is spread over pages. Every row and column is printed.
type printing struct {
	paper
	across, pages int
}

// fit spreads a sheet over the fewest pages across. The repeated characters are on each of them.
func (p paper) fit(width, repeated float64, rows int) printing {
	across := max(1, math.Ceil((width-repeated)/(p.characters-repeated)))
	filled := (repeated + (width-repeated)/across) / p.characters
	down := max(1, math.Ceil(float64(rows)/(p.rows*max(filled, smallestScale)))) // a narrow sheet is printed larger, up to its full size
	return printing{p, int(across), int(across * down)}
}

// printingOf turns the paper upright for a long sheet, where that saves pages.
func printingOf(width, repeated float64, rows int) printing {
	wide, upright := landscape.fit(width, repeated, rows), portrait.fit(width, repeated, rows)
	if upright.pages < wide.pages {
		return upright
	}
	return wide
}
