-- An index's resolved definition, from the run that first used it. The row with the highest run is the last recorded.
CREATE TABLE index_definitions (
    run BIGINT NOT NULL, -- a foreign key would be checked row by row; verify checks it instead
    index_id {{text}} NOT NULL,
    hash {{text}} NOT NULL, -- as in index_results; empty once the index is removed
    change {{text}} NOT NULL, -- how it differs from the index's row before, for people to read
    content {{text}} NOT NULL, -- JSON; empty once the index is removed
    PRIMARY KEY (run, index_id)
);
CREATE INDEX index_definitions_by_index ON index_definitions (index_id, run, hash);
{{appendOnly "index_definitions"}}
