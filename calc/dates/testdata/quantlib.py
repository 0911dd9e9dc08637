"""Lists QuantLib's weekday holidays, a line a calendar and year: python3 quantlib.py > quantlib.txt

The file beside this script came from QuantLib 1.29.
"""
import QuantLib as ql

CALENDARS = {
    "US": ql.UnitedStates(ql.UnitedStates.GovernmentBond),
    "UK": ql.UnitedKingdom(),
    "JP": ql.Japan(),
    "AU": ql.Australia(),
}
for name, calendar in CALENDARS.items():
    for year in range(1980, 2100):
        holidays = calendar.holidayList(ql.Date(1, 1, year), ql.Date(31, 12, year))
        print(name, year, *(date.ISO()[5:] for date in holidays))
