package db

import "monthend/calc/index"

var curveFields []field[index.Mark]

var excessFields []field[index.BondReturn]
