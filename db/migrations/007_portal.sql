CREATE TABLE users (
    name {{text}} PRIMARY KEY,
    at {{text}} NOT NULL,
    actor {{text}} NOT NULL,
    role {{text}} NOT NULL,
    indices {{text}} NOT NULL, -- ids separated by spaces, or * for all
    password {{text}} NOT NULL -- a salted hash, with its parameters
);

-- Sessions and API tokens. Only a hash of each secret is kept.
CREATE TABLE credentials (
    hash {{text}} PRIMARY KEY,
    at {{text}} NOT NULL,
    actor {{text}} NOT NULL,
    kind {{text}} NOT NULL,
    holder {{text}} NOT NULL REFERENCES users ON DELETE CASCADE,
    label {{text}} NOT NULL,
    expires {{text}} NOT NULL
);

-- Files that wait for their sender to look at the preview. They are here so that any server can load them.
CREATE TABLE uploads (
    id {{text}} PRIMARY KEY,
    at {{text}} NOT NULL,
    actor {{text}} NOT NULL,
    reason {{text}} NOT NULL,
    options {{text}} NOT NULL -- how to read the files, encoded as a form is
);

CREATE TABLE upload_files (
    upload {{text}} NOT NULL REFERENCES uploads ON DELETE CASCADE,
    position INTEGER NOT NULL,
    name {{text}} NOT NULL,
    content {{blob}} NOT NULL,
    PRIMARY KEY (upload, position)
);

CREATE INDEX published_results_by_index ON published_results (index_id, publication);
