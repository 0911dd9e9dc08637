-- How far each publication's schedule has been turned into occurrences.
CREATE TABLE schedules (
    publication {{text}} PRIMARY KEY,
    cadence {{text}} NOT NULL, -- empty once the schedule is removed
    since {{text}} NOT NULL, -- when a server first had it
    start {{text}} NOT NULL, -- as configured; empty for none
    next {{text}} NOT NULL -- the first day whose figures have no final occurrence yet; empty until it is worked out
);

-- A row is made when its time comes, and is never deleted: its key is what keeps a run from repeating.
CREATE TABLE occurrences (
    id BIGINT PRIMARY KEY,
    publication {{text}} NOT NULL,
    period {{text}} NOT NULL,
    flash BOOLEAN NOT NULL,
    day {{text}} NOT NULL,
    due {{text}} NOT NULL,
    deadline {{text}} NOT NULL,
    -- The columns below change.
    state {{text}} NOT NULL,
    detail {{text}} NOT NULL,
    changed {{text}} NOT NULL,
    batch BIGINT NOT NULL,
    run BIGINT NOT NULL,
    retry {{text}} NOT NULL,
    alerted BOOLEAN NOT NULL,
    edition BIGINT NOT NULL,
    UNIQUE (publication, period, flash)
);
CREATE INDEX occurrences_by_state ON occurrences (state, publication);

-- The jobs into which an occurrence's calculation is divided. Its rendering is queued when all are done.
CREATE TABLE family_jobs (
    occurrence BIGINT NOT NULL,
    number BIGINT NOT NULL,
    done BOOLEAN NOT NULL,
    run BIGINT NOT NULL,
    warnings {{text}} NOT NULL,
    PRIMARY KEY (occurrence, number)
);

-- What became of each file that was taken from the inbox.
CREATE TABLE inbox_receipts (
    intake {{text}} NOT NULL,
    name {{text}} NOT NULL,
    at {{text}} NOT NULL,
    batch BIGINT NOT NULL,
    reasons {{text}} NOT NULL,
    PRIMARY KEY (intake, name)
);
{{appendOnly "inbox_receipts"}}
