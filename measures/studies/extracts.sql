-- Each claim of an extract in its final state, should the plan have listed its history too.
CREATE TABLE extract_claims AS
WITH named AS (
    SELECT n, frequency, loose_id(claim_id) AS id,
           loose_id(if(frequency = '1', claim_id, coalesce(original_claim_id, claim_id))) AS original
    FROM claims
),
changes AS (FROM named WHERE frequency <> '1'),
superseded_rows AS (
    -- A change names it. Under one id, a void undoes only what came before it.
    SELECT c.n FROM named c JOIN changes later ON later.original = c.id
    WHERE later.n > c.n OR later.id <> c.id OR (later.frequency = '7' AND c.frequency = '1')
    UNION ALL
    -- A later change names the same original.
    SELECT c.n FROM changes c JOIN changes later USING (original) WHERE later.n > c.n
)
FROM claims ANTI JOIN superseded_rows USING (n) WHERE frequency <> '8';
