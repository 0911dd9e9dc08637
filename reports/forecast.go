package reports

import (
	"slices"
	"strings"
)

// forecastPrefix starts the name of every column that holds a forecast.
const forecastPrefix = "forecast_"

// forecast renames fields as forecasts, which are empty on a month-end. A terminal shows only the brief ones.
func (f *IndexFigures) forecast(fields []field, brief ...string) []field {
	for i, actual := range fields {
		fields[i] = actual.when(f.Forecast != nil).sparse()
		fields[i].Name = forecastPrefix + actual.Name
		fields[i].Heading = "Forecast " + strings.ToLower(actual.Heading)
		fields[i].Forecast, fields[i].Brief = true, slices.Contains(brief, actual.Name)
	}
	return fields
}

func (f *IndexFigures) forecastDate() field {
	return date(forecastPrefix+"date", "Forecast for", orZero(f.Forecast).MonthEnd).sparse()
}
