-- One table can hold a claim, its replacement and a repeat of either under the same claim id.
-- A new purpose (see row_keys.sql) or a line number seen before starts a new claim.
UPDATE row_keys SET member = decided.member, sending = decided.sending
FROM (
    WITH reused AS (
        SELECT position, claim_id, purpose, number,
               -- Two providers may use one account number, each for a different member.
               last_value(member_id IGNORE NULLS) OVER (PARTITION BY claim_id, purpose ORDER BY position) AS member
        FROM row_keys
        SEMI JOIN (SELECT claim_id, purpose FROM row_keys WHERE number IS NOT NULL
                   GROUP BY claim_id, purpose, number HAVING count(*) > 1) USING (claim_id, purpose)
    ),
    numbered AS (
        SELECT *, if(number IS NULL, 1, row_number() OVER (
                   PARTITION BY claim_id, purpose, member, number ORDER BY position)) AS occurrence
        FROM reused
    ),
    -- Rows after a repeat belong to the new claim, unless the table was sorted by line number: that
    -- shows as a claim with the same line twice, and then the nth of each line goes to the nth claim.
    repeated AS (
        SELECT *, max(occurrence) OVER (PARTITION BY claim_id, purpose, member ORDER BY position) AS latest
        FROM numbered
    ),
    counted AS (
        SELECT *, count(number) OVER (PARTITION BY claim_id, purpose, member, latest, number) AS copies
        FROM repeated
    )
    SELECT position, member,
           if(max(copies) OVER (PARTITION BY claim_id, purpose, member) > 1, occurrence, latest) AS sending
    FROM counted
) decided
WHERE row_keys.position = decided.position;
