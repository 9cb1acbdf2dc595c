-- The claims of older files on which the rows dated from $since can rest. Recent files begin at the
-- encounter $first. An encounter is taken whole, with any that is an exact duplicate of it.
CREATE TABLE reached AS
SELECT chain FROM received
WHERE if(encounter >= $first, chain < $first,
         chain >= $first OR greatest(start_date, received_on, paid_date) >= $since)
UNION
SELECT chain FROM received WHERE encounter IN (
    SELECT encounter FROM received_lines WHERE encounter < $first AND start_date >= $since);

-- A duplicate has the same date of service, which lets most of the older files be passed over.
CREATE TABLE fingerprints AS
SELECT start_date, fingerprint FROM received WHERE encounter >= $first AND start_date < $since
UNION ALL
SELECT start_date, fingerprint FROM received WHERE encounter < $first AND chain IN (FROM reached);

INSERT INTO reached
SELECT chain FROM received SEMI JOIN fingerprints USING (start_date, fingerprint)
WHERE encounter < $first;

CREATE TABLE older_claims AS FROM received WHERE encounter < $first AND chain IN (FROM reached);
