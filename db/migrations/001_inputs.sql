CREATE TABLE audit_log (
    id BIGINT PRIMARY KEY,
    at {{text}} NOT NULL,
    actor {{text}} NOT NULL,
    action {{text}} NOT NULL,
    subject {{text}} NOT NULL,
    detail {{text}} NOT NULL,
    digest {{text}} NOT NULL,
    previous {{text}} NOT NULL,
    hash {{text}} NOT NULL
);
{{appendOnly "audit_log"}}

CREATE TABLE batches (
    id BIGINT PRIMARY KEY,
    at {{text}} NOT NULL,
    actor {{text}} NOT NULL,
    reason {{text}} NOT NULL,
    -- No figure dated before this can be moved by the batch. Empty if any can.
    earliest {{text}} NOT NULL
);
{{appendOnly "batches"}}

CREATE TABLE batch_files (
    batch BIGINT NOT NULL REFERENCES batches,
    file INTEGER NOT NULL,
    name {{text}} NOT NULL,
    sha256 {{text}} NOT NULL,
    bytes BIGINT NOT NULL,
    kinds {{text}} NOT NULL,
    added BIGINT NOT NULL,
    corrected BIGINT NOT NULL,
    unchanged BIGINT NOT NULL,
    PRIMARY KEY (batch, file)
);
{{appendOnly "batch_files"}}

-- The input tables follow kinds.go. They have no foreign keys, which would triple the time of a bulk load.

CREATE TABLE securities (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    id {{text}} NOT NULL, as_of {{text}} NOT NULL,
    currency {{text}}, coupon {{text}}, frequency {{text}}, day_count {{text}}, dated_date {{text}},
    maturity {{text}}, name {{text}}, issuer {{text}}, country {{text}}, sector1 {{text}}, sector2 {{text}},
    sector3 {{text}}, sector4 {{text}}, coupon_type {{text}}, first_coupon_date {{text}},
    ex_dividend_days {{text}},
    last_coupon_date {{text}}, security_type {{text}}, placement {{text}}, taxability {{text}}, seniority {{text}},
    deal_size {{text}}, settlement_days {{text}}, twin {{text}}, replaces {{text}}, benchmark {{text}},
    quote {{text}}, business_calendar {{text}},
    reference_rate {{text}}, margin {{text}}, fixing_days {{text}}, conversion_date {{text}},
    cpi_series {{text}}, base_cpi {{text}}, cpi_lag {{text}}, cpi_interpolation {{text}}, par_floor {{text}},
    agency {{text}}, programme {{text}}, vintage {{text}}, coupon_assumed_until {{text}},
    PRIMARY KEY (id, as_of, batch)
);
{{appendOnly "securities"}}

CREATE TABLE amounts (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    id {{text}} NOT NULL, date {{text}} NOT NULL,
    amount {{text}}, held {{text}}, settles {{text}}, deal_outstanding {{text}},
    PRIMARY KEY (id, date, batch)
);
{{appendOnly "amounts"}}

CREATE TABLE prices (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    id {{text}} NOT NULL, date {{text}} NOT NULL,
    price {{text}}, ask {{text}}, accrued {{text}}, yield {{text}}, duration {{text}}, convexity {{text}},
    average_life {{text}},
    oas {{text}}, oad {{text}}, oac {{text}}, spread_duration {{text}},
    krd_6m {{text}}, krd_2y {{text}}, krd_5y {{text}}, krd_7y {{text}}, krd_10y {{text}}, krd_20y {{text}}, krd_30y {{text}},
    PRIMARY KEY (id, date, batch)
);
CREATE INDEX prices_by_date ON prices (date);
{{appendOnly "prices"}}

CREATE TABLE price_sides (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    currency {{text}} NOT NULL, sector {{text}} NOT NULL, coupon_type {{text}} NOT NULL, date {{text}} NOT NULL,
    side {{text}}, offer_entry {{text}},
    PRIMARY KEY (currency, sector, coupon_type, date, batch)
);
{{appendOnly "price_sides"}}

CREATE TABLE ratings (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    id {{text}} NOT NULL, date {{text}} NOT NULL,
    moodys {{text}}, sp {{text}}, fitch {{text}}, dbrs {{text}}, expected {{text}},
    PRIMARY KEY (id, date, batch)
);
{{appendOnly "ratings"}}

CREATE TABLE calls (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    id {{text}} NOT NULL, call_date {{text}} NOT NULL,
    call_price {{text}},
    PRIMARY KEY (id, call_date, batch)
);
{{appendOnly "calls"}}

CREATE TABLE events (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    id {{text}} NOT NULL, date {{text}} NOT NULL, type {{text}} NOT NULL,
    value {{text}}, withdrawn {{text}},
    PRIMARY KEY (id, date, type, batch)
);
{{appendOnly "events"}}

CREATE TABLE fx (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    pair {{text}} NOT NULL, tenor {{text}} NOT NULL, date {{text}} NOT NULL,
    rate {{text}}, settles {{text}},
    PRIMARY KEY (pair, tenor, date, batch)
);
CREATE INDEX fx_by_date ON fx (date);
{{appendOnly "fx"}}

CREATE TABLE rates (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    currency {{text}} NOT NULL, tenor {{text}} NOT NULL, date {{text}} NOT NULL,
    rate {{text}},
    PRIMARY KEY (currency, tenor, date, batch)
);
{{appendOnly "rates"}}

CREATE TABLE curves (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    date {{text}} NOT NULL, currency {{text}} NOT NULL, tenor {{text}} NOT NULL,
    curve {{text}} NOT NULL,
    par_yield {{text}}, volatility {{text}},
    PRIMARY KEY (date, currency, tenor, curve, batch)
);
{{appendOnly "curves"}}

CREATE TABLE curve_settings (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    currency {{text}} NOT NULL, curve {{text}} NOT NULL, date {{text}} NOT NULL,
    source {{text}}, volatility {{text}}, displacement {{text}}, country {{text}},
    PRIMARY KEY (currency, curve, date, batch)
);
{{appendOnly "curve_settings"}}

CREATE TABLE scores (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    score {{text}} NOT NULL, date {{text}} NOT NULL, key {{text}} NOT NULL,
    value {{text}},
    PRIMARY KEY (score, date, key, batch)
);
{{appendOnly "scores"}}

CREATE TABLE equities (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    date {{text}} NOT NULL, equity_index {{text}} NOT NULL, member {{text}} NOT NULL,
    currency {{text}}, shares {{text}}, share_price {{text}}, tilt {{text}}, action_factor {{text}},
    PRIMARY KEY (date, equity_index, member, batch)
);
{{appendOnly "equities"}}

CREATE TABLE holidays (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    calendar {{text}} NOT NULL, date {{text}} NOT NULL,
    name {{text}},
    PRIMARY KEY (calendar, date, batch)
);
{{appendOnly "holidays"}}

CREATE TABLE issuer_ratings (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    issuer {{text}} NOT NULL, seniority {{text}} NOT NULL, date {{text}} NOT NULL,
    moodys {{text}}, sp {{text}}, fitch {{text}}, dbrs {{text}},
    PRIMARY KEY (issuer, seniority, date, batch)
);
{{appendOnly "issuer_ratings"}}

CREATE TABLE sovereign_ratings (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    country {{text}} NOT NULL, debt {{text}} NOT NULL, date {{text}} NOT NULL,
    moodys {{text}}, sp {{text}}, fitch {{text}}, dbrs {{text}},
    PRIMARY KEY (country, debt, date, batch)
);
{{appendOnly "sovereign_ratings"}}

CREATE TABLE coupons (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    id {{text}} NOT NULL, step_date {{text}} NOT NULL,
    coupon {{text}},
    PRIMARY KEY (id, step_date, batch)
);
{{appendOnly "coupons"}}

CREATE TABLE puts (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    id {{text}} NOT NULL, put_date {{text}} NOT NULL,
    put_price {{text}},
    PRIMARY KEY (id, put_date, batch)
);
{{appendOnly "puts"}}

CREATE TABLE sinks (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    id {{text}} NOT NULL, sink_date {{text}} NOT NULL,
    percent {{text}},
    PRIMARY KEY (id, sink_date, batch)
);
{{appendOnly "sinks"}}

CREATE TABLE factors (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    id {{text}} NOT NULL, date {{text}} NOT NULL,
    factor {{text}},
    PRIMARY KEY (id, date, batch)
);
{{appendOnly "factors"}}

CREATE TABLE fixings (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    reference {{text}} NOT NULL, date {{text}} NOT NULL,
    rate {{text}},
    PRIMARY KEY (reference, date, batch)
);
{{appendOnly "fixings"}}

CREATE TABLE cpi (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    series {{text}} NOT NULL, date {{text}} NOT NULL,
    value {{text}},
    PRIMARY KEY (series, date, batch)
);
{{appendOnly "cpi"}}

CREATE TABLE futures (
    batch BIGINT NOT NULL, file INTEGER NOT NULL, line INTEGER NOT NULL,
    contract {{text}} NOT NULL, expiry {{text}} NOT NULL, date {{text}} NOT NULL,
    price {{text}}, duration {{text}},
    PRIMARY KEY (contract, expiry, date, batch)
);
{{appendOnly "futures"}}
