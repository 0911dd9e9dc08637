package config

import "monthend/calc/index"

func currencyTypes() map[index.Type]indexReader { return nil }
