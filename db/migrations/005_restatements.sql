-- A proposal to restate. It is open until it has a decision.
CREATE TABLE restatements (
    id BIGINT PRIMARY KEY,
    at {{text}} NOT NULL,
    actor {{text}} NOT NULL,
    period {{text}} NOT NULL, -- the first that it recalculates
    batch BIGINT NOT NULL, -- the last one that it read
    program {{text}} NOT NULL,
    reason {{text}} NOT NULL,
    summary {{text}} NOT NULL, -- JSON: the versions it would replace, the indices, the causes and the factors
    details {{blob}} NOT NULL -- JSON in a Zstandard frame: every changed figure and input row
);
{{appendOnly "restatements"}}

CREATE TABLE restatement_decisions (
    restatement BIGINT PRIMARY KEY REFERENCES restatements,
    at {{text}} NOT NULL,
    actor {{text}} NOT NULL,
    approved BOOLEAN NOT NULL,
    reason {{text}} NOT NULL,
    opinions {{text}} NOT NULL, -- JSON: the factors that the decider answered
    audit_entry BIGINT NOT NULL -- places it before or after each publication
);
{{appendOnly "restatement_decisions"}}
CREATE INDEX audit_log_by_hash ON audit_log (hash);

-- A judgement on one input row. Each is a batch of its own.
CREATE TABLE judgements (
    batch BIGINT PRIMARY KEY REFERENCES batches,
    at {{text}} NOT NULL,
    actor {{text}} NOT NULL,
    ruling {{text}} NOT NULL, -- override, disregard, reinstate or carry
    kind {{text}} NOT NULL,
    key {{text}} NOT NULL, -- JSON: the row's key cells
    price {{text}} NOT NULL, -- of an override
    reason {{text}} NOT NULL
);
{{appendOnly "judgements"}}
