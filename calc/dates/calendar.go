package dates

// CalendarName is US, UK, JP, AU, global, or the name of a calendar that is loaded.
type CalendarName string
