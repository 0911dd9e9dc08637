-- What was packed for a recipient. A delivery has one, and another each time that it is repacked.
CREATE TABLE parcels (
    id BIGINT PRIMARY KEY,
    delivery BIGINT NOT NULL,
    letter {{text}} NOT NULL -- JSON: the covering message, and the indices and reports that it holds
);
{{appendOnly "parcels"}}

CREATE TABLE parcel_files (
    parcel BIGINT NOT NULL REFERENCES parcels,
    position INTEGER NOT NULL,
    name {{text}} NOT NULL,
    sha256 {{text}} NOT NULL,
    bytes BIGINT NOT NULL,
    PRIMARY KEY (parcel, position)
);
CREATE INDEX parcel_files_by_name ON parcel_files (lower(name));
{{appendOnly "parcel_files"}}

-- The bytes of those parcel files that are not in published_files.
CREATE TABLE parcel_contents (
    sha256 {{text}} PRIMARY KEY,
    content {{blob}} NOT NULL
);
{{appendOnly "parcel_contents"}}
CREATE INDEX published_files_by_hash ON published_files (sha256);

CREATE TABLE deliveries (
    id BIGINT PRIMARY KEY,
    at {{text}} NOT NULL,
    actor {{text}} NOT NULL,
    kind {{text}} NOT NULL,
    publication BIGINT NOT NULL, -- 0 for an alert
    recipient {{text}} NOT NULL,
    key {{text}} NOT NULL, -- tells warnings and alerts apart; empty for a publication
    subject {{text}} NOT NULL,
    detail {{text}} NOT NULL,
    token {{text}} NOT NULL,
    -- The columns below change.
    state {{text}} NOT NULL,
    parcel BIGINT NOT NULL,
    round INTEGER NOT NULL,
    attempts INTEGER NOT NULL,
    resent_after INTEGER NOT NULL,
    failures INTEGER NOT NULL,
    due {{text}} NOT NULL,
    changed {{text}} NOT NULL,
    reply {{text}} NOT NULL,
    UNIQUE (kind, publication, recipient, key)
);
CREATE INDEX deliveries_by_state ON deliveries (state);

-- An attempt by e-mail has a row for each address.
CREATE TABLE delivery_attempts (
    id BIGINT PRIMARY KEY,
    at {{text}} NOT NULL,
    actor {{text}} NOT NULL,
    delivery BIGINT NOT NULL REFERENCES deliveries,
    round INTEGER NOT NULL,
    number INTEGER NOT NULL,
    parcel BIGINT NOT NULL,
    destination {{text}} NOT NULL,
    outcome {{text}} NOT NULL,
    reply {{text}} NOT NULL
);
CREATE INDEX delivery_attempts_by_delivery ON delivery_attempts (delivery);
{{appendOnly "delivery_attempts"}}
