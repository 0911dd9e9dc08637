// Package fx has currencies, and the spot and forward rates between them.
package fx

import (
	"fmt"
	"strings"

	"monthend/calc/dates"
)

// Currency is an ISO 4217 code, or CNH for the offshore renminbi.
type Currency string

// currencyCodes has today's codes, then withdrawn ones that price histories still use.
const currencyCodes = `AED AFN ALL AMD AOA ARS AUD AWG AZN BAM BBD BDT BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD
CAD CDF CHF CLF CLP CNH CNY COP COU CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF
GTQ GYD HKD HNL HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL
LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MXV MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN
PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SVC SYP SZL THB TJS TMT TND TOP TRY TTD TWD
TZS UAH UGX USD UYI UYU UZS VED VES VND VUV WST XAF XCD XCG XDR XOF XPF YER ZAR ZMW ZWG
ANG ATS BEF BGN BYR CYP DEM EEK ESP FIM FRF GRD HRK IEP ITL LTL LUF LVL MTL NLG PTE ROL SIT SKK SLL TRL VEB VEF XEU
ZMK ZWL`

// ParseCurrency reads a three-letter code in any case.
func ParseCurrency(text string) (Currency, error) {
	code := strings.ToUpper(text)
	if len(code) != 3 || strings.ContainsAny(code, " \n") || !strings.Contains(currencyCodes, code) {
		return "", fmt.Errorf("%q is not a known currency code", text)
	}
	return Currency(code), nil
}

// Calendar returns the calendar of the currency's bond market; global for a currency that has none.
func (c Currency) Calendar() dates.CalendarName {
	switch c {
	case "ARS", "BRL", "CAD", "CLP", "COP", "MXN", "PEN", "USD":
		return "US"
	case "CHF", "CZK", "DKK", "EGP", "EUR", "GBP", "HRK", "HUF", "ILS", "NGN", "NOK", "PLN", "RON", "RUB", "SEK", "TRY", "ZAR":
		return "UK"
	case "JPY":
		return "JP"
	case "AUD", "NZD":
		return "AU"
	case "HKD", "TWD":
		return "HK"
	case "KRW":
		return "KR"
	case "IDR", "MYR", "PHP", "SGD", "THB":
		return "SG"
	case "CNH", "CNY":
		return "CN"
	case "INR":
		return "IN"
	}
	return "global"
}

// depositBasis is the days in a year of the currency's money market.
func (c Currency) depositBasis() float64 {
	switch c {
	case "AUD", "CAD", "CNH", "GBP", "KRW", "SGD":
		return 365
	}
	return 360
}

// SettlementDays returns the business days that the currency's government bonds usually take to settle.
func (c Currency) SettlementDays() int {
	switch c {
	case "BRL", "CAD", "CNY", "GBP", "HKD", "ILS", "INR", "JPY", "KRW", "MXN", "SGD", "USD":
		return 1
	case "ZAR":
		return 3
	}
	return 2
}

// Country returns the ISO 3166 code of the currency's home, with which ISO 4217 codes begin. The euro's is EU.
func (c Currency) Country() string { return string(c[:min(2, len(c))]) }
