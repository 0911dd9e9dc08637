CREATE TABLE runs (
    id BIGINT PRIMARY KEY,
    at {{text}} NOT NULL,
    actor {{text}} NOT NULL,
    date {{text}} NOT NULL,
    batch BIGINT NOT NULL, -- the last one that it read
    program {{text}} NOT NULL
);
{{appendOnly "runs"}}

-- Every bond on the run's day, in columns. Indices that settle on different days have one each.
CREATE TABLE bond_marks (
    run BIGINT NOT NULL REFERENCES runs,
    settlement {{text}} NOT NULL,
    content {{blob}} NOT NULL,
    PRIMARY KEY (run, settlement)
);
{{precompressed "bond_marks"}}
{{appendOnly "bond_marks"}}

-- Every bond's return since an earlier run, in the order of bond_marks.
CREATE TABLE bond_returns (
    run BIGINT NOT NULL REFERENCES runs,
    settlement {{text}} NOT NULL,
    opening_run BIGINT NOT NULL REFERENCES runs,
    opening_settlement {{text}} NOT NULL,
    content {{blob}} NOT NULL,
    PRIMARY KEY (run, settlement, opening_run, opening_settlement)
);
{{precompressed "bond_returns"}}
{{appendOnly "bond_returns"}}

-- The row with the highest run is an index's current result for a date.
CREATE TABLE index_results (
    index_id {{text}} NOT NULL,
    date {{text}} NOT NULL,
    run BIGINT NOT NULL,
    base_run BIGINT NOT NULL, -- of the month-end that it started from; 0 at inception
    month_end BOOLEAN NOT NULL,
    definition {{text}} NOT NULL, -- a hash; the definition itself is in content
    content {{blob}} NOT NULL,
    PRIMARY KEY (index_id, date, run)
);
CREATE INDEX index_results_by_run ON index_results (run);
{{appendOnly "index_results"}}

CREATE TABLE publications (
    id BIGINT PRIMARY KEY,
    at {{text}} NOT NULL,
    actor {{text}} NOT NULL,
    name {{text}} NOT NULL,
    period {{text}} NOT NULL,
    status {{text}} NOT NULL,
    version INTEGER NOT NULL,
    title {{text}} NOT NULL,
    reports {{text}} NOT NULL,
    formats {{text}} NOT NULL,
    through_run BIGINT NOT NULL, -- it shows the results as they stood after this run
    program {{text}} NOT NULL,
    audit_head {{text}} NOT NULL,
    UNIQUE (name, period, status, version)
);
{{appendOnly "publications"}}

CREATE TABLE published_results (
    publication BIGINT NOT NULL REFERENCES publications,
    position INTEGER NOT NULL,
    index_id {{text}} NOT NULL,
    date {{text}} NOT NULL,
    run BIGINT NOT NULL,
    PRIMARY KEY (publication, position)
);
CREATE INDEX published_results_by_date ON published_results (date, index_id);
{{appendOnly "published_results"}}

CREATE TABLE published_files (
    publication BIGINT NOT NULL REFERENCES publications,
    position INTEGER NOT NULL,
    name {{text}} NOT NULL,
    format {{text}} NOT NULL,
    report {{text}} NOT NULL,
    sha256 {{text}} NOT NULL,
    bytes BIGINT NOT NULL,
    content {{blob}} NOT NULL,
    PRIMARY KEY (publication, position)
);
{{appendOnly "published_files"}}
