-- Gather the rows of a flat table, one a claim line, into claims.

CREATE OR REPLACE TABLE row_claims AS
WITH grouped AS (
    SELECT position, reversal, is_total, min(position) OVER claim AS first_position,
           row_number() OVER (claim ORDER BY is_total, number, position) AS line
    FROM row_keys
    WINDOW claim AS (PARTITION BY claim_id, purpose, member, if(claim_id IS NULL, position, sending))
)
-- Revenue code 0001 is the claim's total, and no service, unless the claim has no other line.
SELECT position, reversal, is_total AND line > 1 AS is_total, line::INTEGER AS line,
       ($claims_before + dense_rank() OVER (ORDER BY first_position))::INTEGER AS n
FROM grouped;

DROP TABLE row_keys;
